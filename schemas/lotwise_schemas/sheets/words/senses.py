"""Which field or table a name stands for, by the notions in it.

A pattern lists notions in any order, and those that end in `?` may be left out. Of a sense's
patterns, the earlier is the better.
"""

from functools import cache

from lotwise_schemas.sheets.words.lexicon import notions_in
from lotwise_schemas.sheets.words.names import name_key

_PRODUCT = "product code internal? | internal code | product | product name"
_MACHINE = "machine code | machine | machine name"
_PERIOD = "period code? | period name"
_STOCK = "stock opening? start? quantity? level? working? | opening quantity"
_BACKLOG = "backlog opening? start? quantity? order?"
_AGE = "age opening machine? | age start machine?"
_LOT = "size? quantity? production? order?"
_SURE = {
    "product": _PRODUCT,
    "product id": f"{_PRODUCT} | code | name",
    "machine": _MACHINE,
    "machine id": f"{_MACHINE} | code | name",
    "period": f"{_PERIOD} | period due",
    "period id": f"{_PERIOD} | code | name",
    "PM level id": "level pm? code? | pm code? | name pm? level? | code",
    "length": "length period? time? | time working? operating? period? production? capacity?",
    "crew_time": "crew time pm? working? max? capacity? | crew capacity pm? time?",
    "start": "start date? period?",
    "end": "end date? period?",
    "demand": "demand quantity? sales? period?",
    "price": "price sales? product? | sales rate",
    "nonconforming_price": "scrap price sales?",
    "holding_cost": "holding cost stock? | stock cost",
    "shortage_cost": "shortage cost | backlog cost shortage? | backlog shortage",
    "opening_stock": f"{_STOCK} | quantity working",
    "stock": _STOCK,
    "opening_backlog": _BACKLOG,
    "backlog": _BACKLOG,
    "min_stock": "min stock quantity? level? safety? | safety stock quantity? level?",
    "working_time": "working time machine? period? capacity? | capacity time machine? period?",
    "repair_cost": "repair cost | failure cost repair?",
    "repair_time": "repair time length? | repair length",
    "inspection_cost": "inspection cost",
    "inspection_interval": "inspection interval time?",
    "restoration_cost": "restoration cost",
    "opening_age": _AGE,
    "age": f"{_AGE} | age machine? time?",
    "max_age": "max age machine? time?",
    "cost": "cost pm?",
    "duration": "length pm? time? | time pm?",
    "effect": "effect pm?",
    "rate": "speed production? rate? | rate production? lot?",
    "nonconforming_rate": "scrap rate?",
    "production_cost": "cost production?",
    "bare cost": "cost",
    "setup_cost": "setup cost",
    "setup_time": "setup time length? | setup length",
    "min_lot": f"min lot {_LOT} | min quantity production? order?",
    "max_lot": f"max lot {_LOT} | max quantity production? order?",
    "lot_multiple": f"multiple lot? {_LOT} | step lot size? quantity?",
    "quantity": "quantity lot? production? | lot size",
    "levels": "level pm? | pm",
    "pm_budget": "budget pm? max?",
    "capacity_confidence": "confidence capacity? level?",
    "currency": "currency",
    # The columns of order lines.
    "ordered": "demand quantity? sales? | quantity order? sales? product? uom? | due quantity",
    "due": "due date? order? code? | demand date",
    "open": "open quantity? order? due?",
    "delivered": "delivered quantity? | due quantity",
    "status": "status order? line? code?",
    "uom": "uom product? code?",
    "on hand": "stock opening? quantity? level? | opening quantity | quantity | quantity working",
    "place": "place code? name? stock? | lot code? | lot code? serial",
    # Sheets.
    "products sheet": "product",
    "machines sheet": "machine",
    "periods sheet": "period",
    "routings sheet": "routing",
    "settings sheet": "setting",
    "pm_levels sheet": "pm level",
    "demand sheet": "demand sales? | order sales? line? product? open?",
    "price sheet": "price sales?",
    "working_time sheet": "working time machine? | capacity machine? time?",
    "min_stock sheet": "min stock | safety stock",
    "stock sheet": "stock opening? quantity? level?",
    "lots sheet": "lot production?",
    "maintenance sheet": "pm",
}
# With these a name may be the field, whatever else is in it, as with any sure pattern of two.
# `alone` is in a name that has one notion and nothing else.
_DOUBTFUL = {
    "length": "time | length | capacity | shifts",
    "crew_time": "pm time | pm capacity",
    # A machine's operating hours may as well be what its meter shows.
    "working_time": "capacity | shifts | operating time",
    "min_stock": "safety | reorder stock | reorder level | min quantity",
    "opening_stock": "stock | opening alone | quantity alone",
    "cost": "cost | price",
    "stock": "stock",
    "opening_backlog": "backlog",
    "backlog": "backlog",
    "holding_cost": "holding",
    "shortage_cost": "shortage",
    "nonconforming_price": "scrap",
    "nonconforming_rate": "scrap",
    "setup_time": "setup",
    "setup_cost": "setup",
    "min_lot": "min | lot",
    "max_lot": "max",
    "lot_multiple": "multiple | pack",
    "production_cost": "cost",
    "duration": "time | length",
    "effect": "effect",
    "repair_time": "repair",
    "failure_distribution": "failure alone",
    "pm_budget": "budget | max pm",
    "capacity_confidence": "confidence",
    "ordered": "quantity | demand",
}
_OF_OTHER_THINGS = ("code", "name", "date", "speed")
# What ERPs export beside the fields, and which shares their words.
_UNRELATED = {
    name_key(name)
    for name in (
        *("forecasted quantity", "virtual_available", "maintain stock", "is_stock_item"),
        *("stock uom", "stock value", "inventory value", "balance value", "opening value"),
        *("projected qty", "reserved quantity", "inventoried quantity", "track inventory"),
        *("time efficiency", "lead time", "cycle time", "standard_price", "service level"),
    )
}

_Pattern = tuple[frozenset[str], frozenset[str]]


@cache
def _patterns(text: str) -> list[_Pattern]:
    """The notions that each needs, and all that it allows."""
    listed = [each.split() for each in text.split("|") if each]
    return [
        (frozenset(n for n in each if n[-1] != "?"), frozenset(n.rstrip("?") for n in each))
        for each in listed
    ]


def is_unrelated(name: str) -> bool:
    return name_key(name) in _UNRELATED


def rank_as(sense: str, name: str) -> int | None:
    """How well the whole name says this, where 0 is best. `None` if it does not."""
    if sense not in _SURE or is_unrelated(name):
        return None
    notions, is_whole = notions_in(name)
    patterns = enumerate(_patterns(_SURE[sense]) if is_whole else ())
    return next((n for n, (needed, allowed) in patterns if needed <= notions <= allowed), None)


def likeness_to(sense: str, name: str) -> int:
    """How many of the name's notions suggest this."""
    notions, is_whole = (frozenset[str](), False) if is_unrelated(name) else notions_in(name)
    if is_whole and len(notions) == 1:
        notions |= {"alone"}
    sure = [needed for needed, _ in _patterns(_SURE.get(sense, "")) if len(needed) > 1]
    hints = _DOUBTFUL.get(sense, "") if notions.isdisjoint(_OF_OTHER_THINGS) else ""
    doubtful = [needed for needed, _ in _patterns(hints)]
    return max((len(each) for each in (*sure, *doubtful) if each <= notions), default=0)
