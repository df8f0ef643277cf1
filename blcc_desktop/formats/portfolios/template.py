"""A workbook of measures to fill in."""

import io

_EXAMPLE = {
    "Measure": "Example: LED lighting",
    "Facility": "Headquarters",
    "Category": "Lighting",
    "Investment ($)": 120_000,
    "Incentive ($)": 10_000,
    "Life (years)": 15,
    "State": "Ohio",
    "Sector": "Commercial",
    "Electricity saved (kWh)": 150_000,
    "Electricity price ($/kWh)": 0.11,
    "Natural gas saved (therms)": -600,
    "Natural gas price ($/therm)": 1.05,
    "Water saved (kgal)": None,
    "Water price ($/kgal)": None,
    "Demand savings ($)": 2_000,
    "O&M savings ($)": 1_500,
    "Salvage ($)": None,
    "Must do": None,
    "Group": None,
    "Bundle": None,
    "Requires": None,
    "Funding source": None,
    "Energy goal": None,
}


def template() -> bytes:
    """The bytes of a workbook that has the usual headers and one made-up measure."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Measures")
        sheet.write_row(0, 0, list(_EXAMPLE), book.add_format({"bold": True, "text_wrap": True}))
        sheet.write_row(1, 0, list(_EXAMPLE.values()))
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, len(_EXAMPLE), 14)
        sheet.freeze_panes(1, 1)
    return content.getvalue()
