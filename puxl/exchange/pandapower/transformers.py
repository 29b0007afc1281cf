"""pandapower's transformers as rows."""

import cmath
import math
import re

from puxl.exchange.importing import Record, blank_if_zero, legs_of, pairs_of, tap_percent, tidy
from puxl.exchange.pandapower import ENDLESS, SIDES
from puxl.exchange.pandapower.file import Item, Net, number, stated, tap_steps
from puxl.model.components import EarthingTransformer, Transformer, Transformer3W

# Each pair of windings: our label, pandapower's label (its first winding), and its second winding.
_PAIRS = (("12", "hv", "mv"), ("13", "lv", "hv"), ("23", "mv", "lv"))
# Earlier versions took mag0_percent as a plain ratio.
_MAG0_IN_PERCENT_FROM = (3, 4)


def add_transformers(net: Net) -> None:
    for item in net.switched_items("trafo", ("hv_bus", "lv_bus"), "t"):
        (_add_earthing if item.buses[0] == item.buses[1] else _add_two_winding)(net, item)
    for item in net.switched_items("trafo3w", ("hv_bus", "mv_bus", "lv_bus"), "t3"):
        _add_three_winding(net, item)


def _percent(size: float, r: float) -> complex:
    """A negative vk is a negative reactance."""
    return complex(r, math.copysign(math.sqrt(max(size**2 - r**2, 0)), size))


def _parts(z: complex, r: str, x: str) -> Record:
    return {r: tidy(z.real), x: tidy(z.imag)}


def _tap(net: Net, item: Item) -> complex:
    """The tapped winding's turns over its rated turns, with any angle that the tap changer adds."""
    row = item.row
    steps = tap_steps(row)
    size, angle = number(row, "tap_step_percent") / 100, math.radians(number(row, "tap_step_degree"))
    # Older files have a flag where newer ones name the kind.
    kind = row.get("tap_changer_type", "Ideal" if row.get("tap_phase_shifter") else "Ratio")
    if not steps and stated(row, "tap_pos") and row.get("tap_neutral") is None:
        net.note("A tap_pos with no tap_neutral is no tap, as in pandapower.", item.name)
    if f"{row.get('tap_side')}_bus" not in row:
        return 1
    if kind == "Ideal":
        return cmath.rect(1, steps * angle if angle else 2 * math.asin(steps * size / 2))
    return 1 + cmath.rect(steps * size, angle) if kind in ("Ratio", "Symmetrical") else 1


def _windings(net: Net, item: Item) -> list[str]:
    """The vector group's windings, in the order of the buses. pandapower ignores case and clock number."""
    group = item.row.get("vector_group")
    if not isinstance(group, str) or group.lower() in ("", "nan", "none"):
        return []
    letters = re.sub(r"[\d\s]", "", group).upper()
    found = re.findall("YN|Y|D|ZN|Z", letters)
    if "".join(found) != letters or len(found) != len(item.buses):
        net.warn("A vector group that is not understood is left blank, and so are earth faults near it.", item.name)
        return []
    return found


def _magnetising_pu(row: Record, mva: float) -> complex:
    g = number(row, "pfe_kw") / 1000 / mva
    return complex(g, -math.sqrt(max((number(row, "i0_percent") / 100) ** 2 - g**2, 0)))


def _magnetised(net: Net, row: Record, z_pu: complex, mva: float) -> tuple[complex, complex, complex]:
    """Convert pandapower's T model to a π. Returns the series impedance and each end's admittance, in pu."""
    y = _magnetising_pu(row, mva)
    if net.options.get("trafo_model") == "pi":
        return z_pu, y / 2, y / 2
    shares = [number(row, f"leakage_{part}_ratio_hv", 0.5) for part in ("resistance", "reactance")]
    near = complex(z_pu.real * shares[0], z_pu.imag * shares[1])
    return _pi(near, z_pu - near, y)


def _pi(near: complex, far: complex, y: complex) -> tuple[complex, complex, complex]:
    z = near + far + near * far * y
    return (z, far * y / z, near * y / z) if z else (z, y / 2, y / 2)


def _add_two_winding(net: Net, item: Item) -> None:
    name, row, buses, on = item
    tap, count, mva = _tap(net, item), number(row, "parallel", 1), row["sn_mva"]
    is_low, rated_kv = row.get("tap_side") == "lv", (row["vn_hv_kv"], row["vn_lv_kv"])
    z_pu, *y_pu = _magnetised(net, row, _percent(row["vk_percent"], row["vkr_percent"]) / 100, mva)
    fields: Record = {"rating_mva": mva, "from_kv": rated_kv[0], "to_kv": rated_kv[1], "unit": "%", "in_service": on}
    fields |= _parts(100 * z_pu, "r", "x") | _zero_sequence(net, item)
    if percent := tap_percent(abs(tap)):
        fields |= {"tap_percent": percent, "tap_side": "to" if is_low else None}
    shift_deg = number(row, "shift_degree") + math.degrees(cmath.phase(tap)) * (-1 if is_low else 1)
    net.rows.append(
        Transformer(
            name,
            from_bus=buses[0],
            to_bus=buses[1],
            shift_deg=blank_if_zero(tidy(shift_deg)),
            quantity=count if count != 1 else None,
            on_load_taps=bool(row.get("oltc")),
            **fields | _unit_tap(net, item, abs(tap) ** (-1 if is_low else 1)),
        )
    )
    turns = (1, abs(tap)) if is_low else (abs(tap), 1)
    drawn = [
        (end, bus, y.conjugate() * mva * count * (net.kv[bus] / kv / ratio) ** 2)
        for end, bus, y, kv, ratio in zip(("from", "to"), buses, y_pu, rated_kv, turns, strict=True)
    ]
    net.add_shunts(name, on, drawn)


def _unit_tap(net: Net, item: Item, ratio: float) -> Record:
    """Reconcile a unit transformer's two taps: `tap_pos` for power flow and `pt_percent` for IEC 60909."""
    row = item.row
    if not any(row is unit for unit in net.unit_transformers):
        if row.get("power_station_unit") and net.has_fault_data and item.on:
            text = "A power_station_unit with no generator in service gets a network transformer's factor, not none."
            net.warn(text, item.name)
        return {}
    if row.get("oltc"):
        return {}
    highest = number(row, "tap_step_percent") * (number(row, "tap_max", math.nan) - number(row, "tap_neutral"))
    percent = -number(row, "pt_percent", 0.0 if math.isnan(highest) else -highest)
    if math.isclose(percent, 100 * (ratio - 1), abs_tol=1e-6):
        return {}
    if math.isnan(number(row, "tap_pos", math.nan)):
        text = "A unit transformer's pt_percent becomes its Tap, which the operating point now follows too."
        net.warn(text, item.name)
        return {"tap_percent": percent}
    text = (
        "A unit transformer's IEC 60909 factor follows its present Tap, where pandapower takes another from "
        "pt_percent or the tap range, so fault currents will differ."
    )
    net.warn(text, item.name)
    return {}


def _neutral_ohm(row: Record) -> complex:
    """The neutral impedance of one unit. pandapower's figure is for all the parallel units together."""
    return complex(number(row, "rn_ohm"), number(row, "xn_ohm")) * number(row, "parallel", 1)


def _zero_percent(row: Record) -> complex:
    """The zero-sequence impedance in %. pandapower replaces a zero by the positive-sequence figure."""
    return _percent(stated(row, "vk0_percent") or row["vk_percent"], stated(row, "vkr0_percent") or row["vkr_percent"])


def _zero_sequence(net: Net, item: Item) -> Record:
    row, windings = item.row, _windings(net, item)
    fields: Record = {"connection": "/".join(windings) or None}
    earthed = [end for end, winding in zip(("from", "to"), windings, strict=False) if winding.endswith("N")]
    if neutral := _neutral_ohm(row):
        if earthed:
            fields |= {f"rn_{earthed[0]}": neutral.real or None, f"xn_{earthed[0]}": neutral.imag or None}
        else:
            net.warn("A neutral impedance is left out, as the vector group names no earthed star.", item.name)
    if not (earthed and math.isfinite(number(row, "vk0_percent", math.nan))):
        return fields
    z, share = _zero_percent(row), number(row, "si0_hv_partial", 1)
    times = number(row, "mag0_percent") / (1 if (0,) < net.version < _MAG0_IN_PERCENT_FROM else 100)
    magnetising = cmath.rect(abs(z) * times, math.atan2(1, number(row, "mag0_rx")))
    is_linked = 0 < number(row, "mag0_percent") < ENDLESS
    if windings == ["YN", "YN"] and is_linked:
        own = (
            3
            * neutral
            * 100
            * row["sn_mva"]
            / net.kv[item.buses[0]] ** 2
            * (net.kv[item.buses[1]] / row["vn_lv_kv"]) ** 2
        )
        z, near, far = _pi((z + own) * share, (z + own) * (1 - share), 1 / magnetising)
        z -= own
        _add_earths(net, item, {"hv": near, "lv": far})
    elif windings[0] == "ZN":
        if windings[1] == "YN" and is_linked:
            _add_earths(net, item, {"lv": 1 / (magnetising + z * (1 - share))})
        z *= share
    elif sorted(windings) == ["Y", "YN"]:
        net.note("A star-star unit's X0 and R0 include its zero-sequence magnetising impedance.", item.name)
        z += magnetising
    elif windings[1] == "ZN":
        text = "A zigzag winding's zero sequence is taken as vk0, which pandapower scales, so earth faults will differ."
        net.warn(text, item.name)
    return fields | _parts(z, "r0", "x0")


def _add_earths(net: Net, item: Item, admittances: dict[str, complex]) -> None:
    """Add an earthing transformer for each side's admittance to earth, given as 1 / (% on the unit's rating)."""
    row = item.row
    for side, y in admittances.items():
        if y:
            net.note("A unit's zero-sequence magnetising path becomes an earthing transformer at its bus.", item.name)
            z_ohm = row[f"vn_{side}_kv"] ** 2 / row["sn_mva"] / number(row, "parallel", 1) / 100 / y
            fields: Record = _parts(complex(max(z_ohm.real, 0), abs(z_ohm.imag)), "r0", "x0") | {"unit": "ohm"}
            name = net.names.unique(f"{item.name} Z0 {side.upper()}")
            net.rows.append(EarthingTransformer(name, bus=item.buses[side == "lv"], in_service=item.on, **fields))


def _add_earthing(net: Net, item: Item) -> None:
    """Import a transformer from a bus to itself as an earthing transformer, which is how puxl exports one."""
    name, row, buses, on = item
    if "YN" in _windings(net, item):
        z_ohm = _zero_percent(row) / 100 * row["vn_hv_kv"] ** 2 / row["sn_mva"] / number(row, "parallel", 1)
        fields: Record = _parts(z_ohm, "r0", "x0") | {"rn": stated(row, "rn_ohm"), "xn": stated(row, "xn_ohm")}
        net.rows.append(EarthingTransformer(name, bus=buses[0], unit="ohm", in_service=on, **fields))


def _add_three_winding(net: Net, item: Item) -> None:
    name, row, buses, on = item
    fields: Record = {"unit": "%", "in_service": on, "connection": "/".join(_windings(net, item)) or None}
    bases = [min(row[f"sn_{own}_mva"], row[f"sn_{other}_mva"]) for _, own, other in _PAIRS]
    tests = [_percent(row[f"vk_{own}_percent"], row[f"vkr_{own}_percent"]) for _, own, _ in _PAIRS]
    # The star is in pu on 1 MVA.
    legs = legs_of(*[z / 100 / base for z, base in zip(tests, bases, strict=True)])
    tap, turns = _tap(net, item), [1.0] * 3
    lags_deg = [0.0, number(row, "shift_mv_degree"), number(row, "shift_lv_degree")]
    if tap != 1:
        side = SIDES.index(row["tap_side"])
        turns[side] = abs(tap)
        lags_deg[side] -= math.degrees(cmath.phase(tap))
        fields |= {"tap_percent": tap_percent(abs(tap)), "tap_side": str(side + 1)}
    legs, y_mva = _magnetised_star(net, row, legs, turns)
    for side, (word, bus) in enumerate(zip(SIDES, buses, strict=True), 1):
        fields |= {f"bus_{side}": bus, f"voltage_{side}_kv": row[f"vn_{word}_kv"]}
    for side in (2, 3):
        fields[f"shift_{side}_deg"] = blank_if_zero(tidy(lags_deg[side - 1] - lags_deg[0]))
    for (pair, own, _), z_pu, base in zip(_PAIRS, pairs_of(legs), bases, strict=True):
        fields |= _parts(100 * z_pu * base, f"r{pair}", f"x{pair}") | {f"base_{pair}_mva": base}
        if size := stated(row, f"vk0_{own}_percent"):
            fields |= _parts(_percent(size, number(row, f"vkr0_{own}_percent")), f"r0_{pair}", f"x0_{pair}")
    net.rows.append(Transformer3W(name, **fields))
    drawn = [
        (str(side + 1), bus, y_mva[side].conjugate() * (net.kv[bus] / row[f"vn_{word}_kv"] / turns[side]) ** 2)
        for side, (word, bus) in enumerate(zip(SIDES, buses, strict=True))
    ]
    net.add_shunts(name, on, drawn)


def _magnetised_star(
    net: Net, row: Record, legs: list[complex], turns: list[float]
) -> tuple[list[complex], list[complex]]:
    """Move the magnetising branch and any star-point tap out to the terminals.

    Returns the equivalent star's legs and the admittance at each winding.
    """
    option = str(net.options.get("trafo3w_losses", "hv")).lower()
    loss_side, at_ends, at_point = row.get("loss_side", option), [0j] * 3, 0j
    ratios = turns if row.get("tap_at_star_point") else [1.0] * 3
    if loss_side in SIDES:
        side, mva = SIDES.index(loss_side), row[f"sn_{loss_side}_mva"]
        z_pu, outer, inner = _magnetised(net, row, legs[side] * mva, mva)
        legs[side], at_ends[side], at_point = (
            z_pu / mva,
            outer * mva * ratios[side] ** 2,
            inner * mva * ratios[side] ** 2,
        )
    if option == "star":
        at_point += _magnetising_pu(row, row["sn_hv_mva"]) * row["sn_hv_mva"]
    legs = [leg / ratio**2 for leg, ratio in zip(legs, ratios, strict=True)]
    if not at_point:
        return legs, at_ends
    # Eliminating the star point scales every leg alike, and shares its admittance among the windings.
    others = [legs[1] * legs[2], legs[0] * legs[2], legs[0] * legs[1]]
    scale = 1 + at_point * legs[0] * others[0] / sum(others)
    shared = [y + at_point * weight / sum(others) / scale for y, weight in zip(at_ends, others, strict=True)]
    return [leg * scale for leg in legs], shared
