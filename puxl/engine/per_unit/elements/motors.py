"""Motors: from an MVA and a reactance, from a nameplate, or from an equivalent circuit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from puxl.engine.per_unit import equations as eq
from puxl.engine.per_unit.bases import Rating
from puxl.engine.per_unit.element import Element, Injection
from puxl.engine.per_unit.elements.loads import BARE_PF, constant_impedance
from puxl.engine.per_unit.elements.machines import MachineConversion, MachineElement, agreed_rating
from puxl.engine.per_unit.parts import MAIN, Part, PartLabel, Path, in_series
from puxl.engine.per_unit.ratings import given, rated
from puxl.engine.tracing.figures import Figure, Given
from puxl.model.components import Component, Motor
from puxl.model.messages import Findings

KW_PER_HP = 0.746
# The upper limit of each NEMA code letter's locked-rotor kVA per hp. V has none.
_LIMITS = (3.15, 3.55, 4, 4.5, 5, 5.6, 6.3, 7.1, 8, 9, 10, 11.2, 12.5, 14, 16, 18, 20, 22.4)
KVA_PER_HP = dict(zip("ABCDEFGHJKLMNPRSTU", _LIMITS, strict=True))


def rated_pf(motor: Component) -> Given | None:
    """The rated power factor. If only the operating power factor is given, that is used."""
    pf = given(motor, "rated_pf") or given(motor, "pf")
    return pf if pf and pf.value else None


@dataclass(slots=True, eq=False, repr=False)
class MotorElement(MachineElement):
    component: Motor
    locked_rotor_pu: Figure | None = None
    """|Z| at standstill, of all its like units together, where the nameplate gives a starting current."""

    def other_figures(self) -> list[Figure]:
        return [self.locked_rotor_pu] if self.locked_rotor_pu else []

    def source_path(self, period: PartLabel) -> Path | None:
        # With no field winding, an induction motor's contribution dies away within a few cycles.
        decayed = period is PartLabel.SYNCHRONOUS or (period is PartLabel.TRANSIENT and period not in self.parts)
        if self.component.drive or (decayed and self.component.is_induction):
            return None
        return MachineElement.source_path(self, period)

    def zero_paths(self, findings: Findings) -> Sequence[Path]:
        motor = self.component
        if motor.drive:
            return ()
        if motor.grounding or PartLabel.NEUTRAL in self.parts:
            return MachineElement.zero_paths(self, findings)
        if PartLabel.ZERO in self.parts:
            text = "A motor's blank Grounding is taken as none, so its X0 is not used. If it is earthed, fill that in."
            findings.gather("x0-unused", motor.where("grounding"), text)
        return ()

    def injection(self, base_mva: float, findings: Findings) -> Injection:
        motor = self.component
        if motor.p_mw is None and (z_pu := self.z_pu(PartLabel.RUNNING)):
            return constant_impedance(self, z_pu)
        return Injection(self, -self._input_mva(findings) * (motor.quantity or 1) / base_mva, v_set_pu=motor.v_set_pu)

    def _input_mva(self, findings: Findings) -> complex:
        """The rated input power of one motor."""
        motor, rating = self.component, self.rating.unit_mva
        pf, p_mw = motor.rated_pf if motor.pf is None else motor.pf, motor.p_mw
        if p_mw is None and rating and pf is not None:
            findings.gather("motor-at-full-load", motor.where("p_mw"), "A motor with no P is taken at full load.")
            by_output = motor.output_kw and motor.efficiency and motor.output_kw / 1000 / motor.efficiency
            p_mw = by_output or rating.value * pf
        if p_mw is None and motor.q_mvar is None and not motor.v_set_pu:
            text = "A motor with neither P nor a rating with PF draws nothing at the operating point."
            findings.gather("idle-machine", motor.where("p_mw"), f"{text} Fill in its P or PF.", "warning")
        if motor.q_mvar is not None or motor.v_set_pu or p_mw is None:
            return complex(p_mw or 0, motor.q_mvar or 0)
        if pf is None or (pf == 0 and (p_mw or not rating)):
            text = "A motor with P but no Q or usable PF is taken at unity power factor. Fill in its Q or PF."
            findings.gather("one-power", motor.where("pf"), text, "warning")
            return complex(p_mw)
        if not (motor.lead_lag or motor.is_induction) and pf < 1:
            findings.gather("pf-lagging", motor.where("lead_lag"), BARE_PF)
        q_mvar = p_mw * math.sqrt(1 - pf**2) / pf if pf else rating.value if rating else 0
        return complex(p_mw, -q_mvar if motor.lead_lag == "lead" else q_mvar)


class MotorConversion(MachineConversion):
    component: Motor

    @classmethod
    def rate(cls, component: Component, phases: int, findings: Findings) -> Rating:
        kv, current = given(component, "voltage_kv"), given(component, "rated_current_a", 1e-3)
        output, efficiency = given(component, "output_kw", 1e-3), given(component, "efficiency")
        # A power factor at part load is no reason to doubt a stated rating.
        pf = given(component, "rated_pf") if given(component, "rating_mva") else rated_pf(component)
        derived = eq.motor_mva.of("Sn", "MVA", output, efficiency, pf) if output and efficiency and pf else None
        mva = agreed_rating(component, derived, "Output, Efficiency and Rated PF", findings)
        if kv and current:
            by_current = (eq.rated_mva if phases == 3 else eq.rated_mva_single_phase).of("Sn", "MVA", kv, current)
            if mva and not math.isclose(mva.value, by_current.value, rel_tol=0.15):
                text = (
                    f"{component.name}'s Rated current makes {by_current.value:.4g} MVA, but its other figures make "
                    f"{mva.value:.4g} MVA, which is used. Clear the one that is wrong."
                )
                findings.warn("conflicting-values", component.where("rated_current_a"), text)
            mva = mva or by_current
        return rated(component, mva, [kv])

    def own_mva(self, name: str) -> Figure:
        if self.rating.mva or not self.component.output_kw:
            return super().own_mva(name)
        for field in ("efficiency", *["rated_pf"] * (not rated_pf(self.component))):
            self.need(field, "which turns its Output into MVA")
        return Figure(math.nan)

    def convert(self) -> Element:
        if self.component.x_subtransient is not None:
            self.add_main(self.part("r", "x_subtransient"))
        self._induction_circuit()
        locked, stated = self._locked_rotor()
        if locked and MAIN not in self.parts:
            locked.symbol = "X''"
            self.add_main(Part(self.to_system("r"), locked, 0, (self.input("r"), stated), self.rating.mva))
        self.add_other_parts()
        return self.element(MotorElement, locked_rotor_pu=locked)

    def _locked_rotor(self) -> tuple[Figure | None, Given | None]:
        """The impedance at standstill, and the cell that states it. Only a motor that needs it must have the data."""
        motor, zone = self.component, self.zones[0]
        needed = MAIN not in self.parts and not motor.drive
        ratio, amperes = self.given("starting_current_ratio"), self.given("locked_rotor_a")
        if not (needed or self.rating.kv[0]):
            return None, None
        if ratio and (self.rating.mva or (needed and not (amperes or motor.code_letter))):
            own, mva = eq.locked_rotor_pu.of("Zlr", "pu", ratio), self.own_mva("starting_current_ratio")
            z_pu = eq.change_base.of("Zlr", "pu", own, mva, self.voltage(), self.base.mva, zone.kv)
            if amperes and not math.isclose(self._from_amperes(amperes).value, z_pu.value, rel_tol=0.15):
                text = "Locked rotor current is not its Starting current ratio times its rated current."
                self.warn("conflicting-values", "locked_rotor_a", f"{text} The ratio is used. Clear the wrong one.")
            return self.in_parallel(z_pu), ratio
        if amperes:
            self._hold_against_rating(amperes)
            return self.in_parallel(self._from_amperes(amperes)), amperes
        if motor.code_letter and (needed or (motor.code_letter in KVA_PER_HP and (motor.output_kw or self.rating.mva))):
            ohms = eq.locked_rotor_ohms.of("Zlr", "Ω", self.voltage(), self._code_letter_mva(motor.code_letter))
            return self.in_parallel(eq.per_unit.of("Zlr", "pu", ohms, zone.ohm)), None
        return None, None

    def _hold_against_rating(self, amperes: Given) -> None:
        if mva := self.rating.unit_mva:
            phases = math.sqrt(3) if self.base.phases == 3 else 1
            ratio = phases * self.voltage().value * amperes.value / 1000 / mva.value
            if ratio < 2 or ratio > 14:
                text = f"its Locked rotor current is {ratio:.3g} times its rated current, where 4 to 9 is usual."
                self.warn("unusual-value", "locked_rotor_a", f"{text} Check that it is in amperes.")

    def _from_amperes(self, amperes: Given) -> Figure:
        equation = eq.ohms_from_amperes if self.base.phases == 3 else eq.ohms_from_amperes_single_phase
        return eq.per_unit.of("Zlr", "pu", equation.of("Zlr", "Ω", self.voltage(), amperes), self.zones[0].ohm)

    def _code_letter_mva(self, letter: str) -> Figure:
        if letter not in KVA_PER_HP:
            return self.need("starting_current_ratio", f"and code letter {letter} has no upper limit")
        hp: Figure | None = self.given("output_kw", 1 / KW_PER_HP)
        if not hp and self.rating.unit_mva:
            self.remark("hp-from-kva", "output_kw", "A code letter with no Output is applied at 1 hp for each kVA.")
            hp = eq.hp_from_mva.of("hp", "hp", self.rating.unit_mva)
        per_hp = Figure(KVA_PER_HP[letter], f"(kVA/hp of code {letter})")
        return eq.code_letter_mva.of("Slr", "MVA", hp or self.need("output_kw", "which its Code letter is per"), per_hp)

    def _induction_circuit(self) -> None:
        stator, rotor = self.add_part(PartLabel.STATOR, "rs", "xs"), self.add_part(PartLabel.ROTOR, "rr", "xr")
        magnetising = self.add_part(PartLabel.MAGNETISING, "", "xm")
        if not (stator or rotor or magnetising):
            return
        if not (stator and stator.x and rotor and rotor.x):
            self.need("xr" if stator and stator.x else "xs", "which its equivalent circuit needs")
            return
        if MAIN not in self.parts:
            # At standstill, and in the first cycle of a fault, the magnetising branch carries next to nothing.
            r, x = in_series("R", stator.r, rotor.r), in_series("X''", stator.x, rotor.x)
            self.add_main(Part(r, x, own_mva=self.rating.mva))
        if slip := self.given("slip"):
            r = eq.rotor_at_slip.of("Rr/s", "pu", rotor.r or self.need("rr", "which its Slip acts on"), slip)
            x = rotor.x
            if magnetising and magnetising.x:
                circuit = (r, x, magnetising.x)
                r, x = eq.magnetised_r.of("Rf", "pu", *circuit), eq.magnetised_x.of("Xf", "pu", *circuit)
            running = in_series("R running", stator.r, r), in_series("X running", stator.x, x)
            self.parts[PartLabel.RUNNING] = Part(*running, 0, (None, slip), self.rating.mva)
