"""Edits, each a function from a project to a new one."""

from blcc_desktop.model.edits.lives import buy_again, follow_period, use_straight_line
from blcc_desktop.model.edits.lookup import find, next_id, unused_name, within_limits
from blcc_desktop.model.edits.site_prices import (
    change_price_paid,
    change_site_price,
    make_site_price,
    set_site_price,
    use_another_supplier,
)
from blcc_desktop.model.edits.structure import (
    add_alternative,
    add_cost,
    blank_cost,
    duplicate_alternative,
    finance,
    move_alternative,
    move_cost,
    remove_alternative,
    remove_cost,
    share_cost,
    unshare_cost,
)
from blcc_desktop.model.edits.values import change

__all__ = [
    "add_alternative",
    "add_cost",
    "blank_cost",
    "buy_again",
    "change",
    "change_price_paid",
    "change_site_price",
    "duplicate_alternative",
    "finance",
    "find",
    "follow_period",
    "make_site_price",
    "move_alternative",
    "move_cost",
    "next_id",
    "remove_alternative",
    "remove_cost",
    "set_site_price",
    "share_cost",
    "unshare_cost",
    "unused_name",
    "use_another_supplier",
    "use_straight_line",
    "within_limits",
]
