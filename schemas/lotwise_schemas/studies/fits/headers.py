"""The headers that plants and their tools give to a history's columns, the surest first."""

import re
from collections.abc import Iterable

from lotwise_schemas.sheets.words.names import name_key
from lotwise_schemas.sheets.words.units import TIME_WORDS, unit_named

_UNIT = re.compile(r"\s*(?:[(\[]([^()\[\]]{1,30})[)\]]|\sin (\w+))\s*$")


def _keys(text: str) -> tuple[str, ...]:
    return tuple(name_key(name) for name in text.split(","))


HEADERS = {
    "time": _keys(
        "time, age, lifetime, life, time to failure, ttf, operating hours, running hours, "
        "run hours, machine hours, engine hours, hour meter, meter reading, meter, operating time, "
        "running time, runtime, working time, betriebsstunden, laufzeit, lebensdauer, standzeit, "
        "alter, zeit, durée de vie, temps, tiempo, tempo, czas, čas, tijd, hours, stunden, heures, "
        "horas, ore, days, cycles"
    ),
    "date": _keys(
        "date, event date, date time, timestamp, datum, zeitpunkt, fecha, data, dato, päivä"
    ),
    "machine": _keys(
        "machine, asset, machine id, asset id, asset no, asset number, assetnum, asset code, "
        "asset tag, equipment, equipment id, equipment no, equipment number, equipment code, "
        "machine no, machine number, machine name, asset name, equipment name, maschine, anlage, "
        "betriebsmittel, équipement, máquina, equipo, activo, macchina, maszyna, stroj, "
        "work center, work centre, functional location"
    ),
    "event": _keys(
        "event, failed, event type, ereignis, événement, evento, work type, order type, "
        "work order type, wo type, maintenance type, job type, activity type, activity, "
        "auftragsart, meldungsart, failure, fail, breakdown, ausfall, ausgefallen, panne, fallo, "
        "type, typ, tipo, art, outcome, status, state, zustand, état, estado"
    ),
    "censored": _keys(
        "censored, suspended, right censored, suspension, running, still running, survived, "
        "zensiert, läuft, läuft noch, censuré, censurado"
    ),
    "entry": _keys("entry, entry age, entry time, age at entry, start age, eintrittsalter"),
    "count": _keys("count, number of units, frequency, quantity, qty, anzahl, nombre, cantidad"),
}
"""For each column that a history may have, the keys of its headers."""

PLAIN = _keys("age, lifetime, failed, suspended, asset")
"""Those that leave no doubt to warn of."""
COUNTS = _keys("count, number of units")
"""The others may as well be what a unit produced."""
OWN_TIMES = HEADERS["time"][: HEADERS["time"].index("zeit")]
"""The others may as well be how long a job took."""
UNRELATED = _keys(
    "operator, technician, line, site, plant, location, department, area, supplier, vendor, "
    "manufacturer, model, product, material, part, shift, team, crew, priority, cost, comment, "
    "comments, note, notes, remark, remarks, description, cause, failure mode, bemerkung"
)
"""Columns that say neither whether a unit failed nor which machine it is."""


def header_key(header: str) -> str:
    """Without a unit in brackets."""
    found = _UNIT.search(header[:200])
    is_unit = found and (found[1] or unit_named(found[2]))
    return name_key(header[: found.start()] if found and is_unit else header)


def header_unit(header: str) -> str | None:
    """The unit of time that a header states, in brackets or as its last word."""
    found = _UNIT.search(header[:200])
    return unit_named((found[1] or found[2]) if found else header.rpartition(" ")[2])


def every_header(own: Iterable[str]) -> list[str]:
    """What shows a row to be the header. Words that stand in a history's cells do not."""
    in_cells = HEADERS["censored"] + _keys("failed, failure, fail, breakdown, panne, fallo")
    in_cells += _keys("ausfall, ausgefallen")
    known = [key for keys in HEADERS.values() for key in keys if key not in in_cells]
    known += [key + unit for key in HEADERS["time"] for unit in TIME_WORDS]
    return list(dict.fromkeys([*known, *map(name_key, own)]))
