from datetime import date

import pytest

from blcc_desktop.fields.field import Field, Kind
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.span import Span
from blcc_desktop.text import wording
from blcc_desktop.text.parsing import parse_amount, parse_date, parse_rate, parse_span


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (parse_amount, "$1,250.50", 1250.5),
        (parse_amount, "1.2M", 1_200_000),
        (parse_amount, "(500)", -500),
        (parse_amount, "-$ 35k", -35_000),
        (parse_amount, "($1,200)", -1200),
        (parse_amount, "\u22121\xa0000", -1000),
        (parse_amount, "", 0),
        (parse_rate, "3%", 0.03),
        (parse_rate, "2.9", 0.029),
        (parse_span, "15y 6m", Span(15, 6)),
        (parse_span, "18 months", Span(1, 6)),
        (parse_span, "2.5", Span(2, 6)),
        (parse_span, "1 year 0 months 3 days", Span(1, 0, 3)),
        (parse_date, "April 1, 2022", date(2022, 4, 1)),
        (parse_date, "01-Apr-2022", date(2022, 4, 1)),
        (parse_date, "2022-04-01 00:00:00", date(2022, 4, 1)),
        (parse_date, "Sept 2024", date(2024, 9, 1)),
        (parse_date, "25/12/2024", date(2024, 12, 25)),
    ],
)
def test_what_people_type(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "words"),
    [
        (parse_amount, "1,25", "unclear"),
        (parse_amount, "0,125", "unclear"),
        (parse_amount, "nan", "not a number"),
        (parse_amount, "1e99", "too large"),
        (parse_rate, "-100%", "above -100%"),
        (parse_span, "99999 years", "limit"),
        (parse_span, "1.3", "whole number of months"),
        (parse_date, "04/01/2022", "day or month first"),
        (parse_date, "February 30, 2022", "not a date"),
        (parse_date, "April 1, 22", "four-digit"),
    ],
)
def test_what_is_refused(parse, text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


def test_money_rounds_half_up_and_has_no_negative_zero():
    assert [wording.money(value) for value in (2.5, -0.2, -1234.5)] == ["$3", "$0", "-$1,235"]


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [
        ("per kWh", "$0.11/kWh", 0.11),
        ("per kWh", "11 cents", 0.11),
        ("per kWh", "11¢ per kwh", 0.11),
        ("per therm", "$0.95 a therm", 0.95),
        ("per kW a month", "$14/kW/month", 14),
        ("kWh a year", "420,000 kWh", 420_000),
        ("per kWh", "$110/MWh", None),
        ("a year", "$500/month", None),
    ],
)
def test_a_figure_may_end_in_its_fields_unit_and_in_no_other(unit, text, value):
    field = Field("price", "Price", Kind.MONEY, unit)
    if value is None:
        with pytest.raises(InputError):
            field.parse(text)
    else:
        assert field.parse(text) == value
