"""A case as a pandapower network, for power flow."""

import math
from typing import Any

from puxl.exchange.case import DEFAULT_HZ, ISOLATED, PV, SLACK, Case, degrees


def to_network(case: Case) -> Any:
    try:
        import pandapower as pp
    except ImportError:
        raise ImportError(
            'to_pandapower needs pandapower. Install puxl with the extra: pip install ".[pandapower]"'
        ) from None

    # Charging is stored as capacitance, so any frequency gives the same susceptance back.
    net = pp.create_empty_network(case.title, case.frequency_hz or DEFAULT_HZ, case.base_mva)

    def create(function: Any, rows: list[dict[str, Any]]) -> None:
        if rows:
            function(net, **{key: [row[key] for row in rows] for key in rows[0]})

    buses = case.buses
    live = [bus.kind != ISOLATED for bus in buses]
    pp.create_buses(
        net, len(buses), [b.base_kv for b in buses], [b.number for b in buses], [b.name for b in buses], in_service=live
    )
    lines, transformers, couplers = [], [], []
    for branch in case.branches:
        first, second, z_pu = branch.first, branch.second, branch.z_pu
        shared = {"name": branch.name, "in_service": branch.in_service}
        ohm = second.base_kv**2 / case.base_mva
        if branch.tap is not None:
            # pandapower's "hv" is simply the side with the ratio, and a negative vk is a negative reactance.
            scale = 100 * (branch.rating_mva or case.base_mva) / case.base_mva
            rated = {
                "sn_mva": branch.rating_mva or case.base_mva,
                "vn_hv_kv": branch.tap * first.base_kv,
                "vn_lv_kv": second.base_kv,
            }
            impedance = {"vk_percent": math.copysign(abs(z_pu), z_pu.imag) * scale, "vkr_percent": z_pu.real * scale}
            rest = {"pfe_kw": 0.0, "i0_percent": 0.0, "shift_degree": branch.shift_deg}
            transformers.append(
                {"hv_buses": first.number, "lv_buses": second.number} | rated | impedance | rest | shared
            )
        elif branch.is_ideal and not branch.b_pu:
            couplers.append(
                {
                    "buses": first.number,
                    "elements": second.number,
                    "et": "b",
                    "closed": branch.in_service,
                    "name": branch.name,
                }
            )
        else:
            series = {"length_km": 1.0, "r_ohm_per_km": z_pu.real * ohm, "x_ohm_per_km": z_pu.imag * ohm}
            rest = {"c_nf_per_km": 1e9 * branch.b_pu / ohm / (2 * math.pi * net.f_hz), "max_i_ka": math.nan}
            lines.append({"from_buses": first.number, "to_buses": second.number} | series | rest | shared)
    create(pp.create_lines_from_parameters, lines)
    create(pp.create_transformers_from_parameters, transformers)
    create(pp.create_switches, couplers)

    regulating, fixed = [], []
    for device in case.generators:
        bus = device.bus
        row = {"buses": bus.number, "p_mw": device.s_mva.real, "name": device.name, "in_service": device.in_service}
        if bus.kind == SLACK and device.in_service and device.regulates and net.ext_grid.empty:
            pp.create_ext_grid(net, bus.number, abs(bus.v_pu), degrees(bus.v_pu), device.name)
        elif device.regulates and (bus.kind == PV or not device.in_service):
            regulating.append(row | {"vm_pu": abs(bus.v_pu)})
        else:
            fixed.append(row | {"q_mvar": device.s_mva.imag})
    create(pp.create_gens, regulating)
    create(pp.create_sgens, fixed)
    for function, devices in ((pp.create_loads, case.loads), (pp.create_shunts, case.shunts)):
        rows = [
            {
                "buses": d.bus.number,
                "p_mw": d.s_mva.real,
                "q_mvar": d.s_mva.imag,
                "name": d.name,
                "in_service": d.in_service,
            }
            for d in devices
        ]
        create(function, rows)
    return net
