"""Staff a forecast, with its backlog counted or each interval alone, or judge the roster in it."""

import math
import re
import reprlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, ValidationError, field_validator

from ..core import Help, Infeasible, Invalid, Kind, Labels, Params, Result, TooLarge, columns, make_result
from ..core.words import counted, in_brackets, input_name
from ..decide.decision import Priced
from ..models.erlang import day, day_simulation
from ..models.erlang.day import Counts, Demand, Progress
from ..models.erlang.day_staffing import staff_with_backlog
from ..models.erlang.exact import exact_measures
from ..models.erlang.measures import Measures
from ..models.erlang.model import MODEL
from ..models.erlang.params import RedialDelay, StaffingParams
from ..models.erlang.redials import caveats
from ..models.erlang.stability import ROUNDING
from ..models.erlang.staffing import scheduled, staff
from ..models.erlang.targets import METRIC_OF, chosen
from ..models.erlang.transient_chain import Passage
from ..numerics.arrays import Floats
from ..readers.spelling import quoted
from ..readers.traffic import Forecast
from ..stress import GROWTHS
from . import plan_backlog as backlog
from . import plan_findings as findings
from .plan_backlog import Period
from .plan_csv import as_csv
from .shifts import cheapest_roster

USUAL_SERVICE_LEVEL = 0.8
_SERVICE = ("service_level", "occupancy", "mean_wait", "abandon_probability")
_ON_PHONES = r"(?i)servers|phone|duty|avail|logged|online|\bnet\b"
_MOST_KEPT = 300  # intervals whose solutions are kept, to search for the best change of roster
_CASES = ("expected", "traffic_plus_5", "traffic_plus_10")
_QUICK = 10.0  # seconds, for staffing one of those cases again
_KINDS: dict[str | None, Kind] = {"exact": "exact", "simulate": "estimate", None: "approximation"}
_STEADY_STATE = (
    "Each interval is staffed alone, so these service levels are steady-state: they leave out the work "
    "that earlier intervals leave unfinished, and the real ones can be lower."
)


class BacklogParams(Params):
    """Whether the calls that one interval leaves count in the next."""

    carry_over: Annotated[
        bool | None,
        Field(
            title="Staffing",
            description="By default the plan counts the backlog: the calls that each interval leaves to the "
            f"next. If that would take over {backlog.DEFAULT_SECONDS / 60:g} minutes, it staffs each "
            "interval alone, unverified, or refuses if callers redial. True allows an hour, and adds the "
            "servers needed to a roster. False always staffs each interval alone.",
        ),
        Labels(none="automatic"),
        Help("a choice", "The backlog matters most where calls are long, or the traffic changes fast."),
    ] = None
    servers_are: Annotated[
        Literal["auto", "on_phones", "scheduled"],
        Field(
            title="The roster counts those",
            description="Shrinkage is taken off those scheduled. If you set shrinkage, the roster is read as "
            "scheduled, unless its column's name says that they are on duty.",
        ),
        Labels(auto="Automatic", on_phones="On duty", scheduled="Scheduled, before shrinkage"),
        Help("a choice", "A roster from a shift plan is scheduled; one from the phone system is not."),
    ] = "auto"


class ShiftParams(Params):
    shift_hours: Annotated[
        tuple[Annotated[float, Field(gt=0, le=24)], ...] | None,
        Field(
            min_length=1,
            max_length=12,
            title="Shift lengths (hours)",
            description="The plan then says how many start a shift of each length, and when.",
        ),
        Help("hours", "List the lengths that you can hire for, such as 8, 4. Each is at most 24."),
    ] = None

    @field_validator("shift_hours", mode="wrap")
    @classmethod
    def _read_lengths(cls, given: Any, validate: Callable[[Any], Any]) -> Any:
        """Parse the lengths of shifts from a list, one number, or text such as "8, 4"."""
        lengths = (given.replace(",", " ").split() or None) if isinstance(given, str) else given
        try:
            return validate([lengths] if type(lengths) in (int, float) else lengths)
        except ValidationError:
            rule = "must be up to 12 lengths in hours, each above 0 and at most 24, such as 8"
            raise Invalid(
                f"{input_name('shift_hours')} {rule}; got {reprlib.repr(given)}.", ["shift_hours"]
            ) from None


class TargetParams(Priced, ShiftParams, StaffingParams):
    """The targets of a forecast, how its callers behave, and how its servers are paid."""

    redial_delay: RedialDelay = None
    growth: Annotated[
        float,
        Field(ge=0.01, le=1000, title="Growth", description="It multiplies every interval's calls."),
        Help("times the forecast", "Divide the traffic that you plan for by the traffic in the forecast."),
    ] = 1


class PlanParams(BacklogParams, TargetParams):
    """The targets of a forecast, and how to meet them."""


@dataclass(frozen=True)
class Plan:
    forecast: Forecast
    params: PlanParams  # `carry_over` says whether servers were chosen with the backlog counted
    columns: dict[str, NDArray[Any]]  # one value for each interval
    totals: dict[str, float]
    warnings: list[str]
    findings: dict[str, Any]  # `verified_by`, and any of `busiest_day`, `assumption`, `roster`, `fallback`
    alert: str | None = None  # one of the first warnings, if the plan misses its target
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # `stress`, and any `shifts`

    @property
    def on_duty(self) -> Counts:
        """Those who take calls in each interval. With shifts that is more than it needs."""
        if "rostered" not in self.columns:
            return self.columns["servers"]
        return _after_shrinkage(self.columns["rostered"], self.params.shrinkage)

    def intervals(self, most: int | None = None) -> list[dict[str, Any]]:
        starts = map(self.forecast.timeline.label, self.forecast.starts[:most].tolist())
        rows = zip(starts, *(values[:most].tolist() for values in self.columns.values()), strict=True)
        return [dict(zip(("start", *self.columns), row, strict=True)) for row in rows]

    def to_dict(self, most_intervals: int | None = None) -> dict[str, Any]:
        return {
            "inputs": self.params.model_dump(mode="json"),
            "totals": self.totals,
            **self.findings,
            "intervals": self.intervals(most_intervals),
            **self.tables,
            "warnings": self.warnings,
        }

    def to_result(self) -> Result:
        starts = [self.forecast.timeline.label(start) for start in self.forecast.starts.tolist()]
        tables: dict[str, Any] = {"intervals": {"start": starts, **self.columns}}
        tables |= {name: columns(records) for name, records in self.tables.items()}
        facts = {"time_unit": "s", **self.findings}
        kind = _KINDS[self.findings["verified_by"]]
        return make_result(MODEL.name, "plan", kind, self.params, self.totals, facts, self.warnings, tables)

    def to_csv(self, for_people: bool = False) -> str:
        """The plan as CSV: raw column names and every digit, or `for_people` headings and rounded numbers."""
        # A saved file loses the warnings, so a steady-state plan that nobody asked for says so in every row.
        note = {"note": "steady-state estimate; not verified"} if "fallback" in self.findings else {}
        return as_csv([interval | note for interval in self.intervals()], for_people)


def plan(
    forecast: Forecast,
    targets: StaffingParams,
    progress: Progress = lambda share: None,
    most_seconds: float = backlog.MOST_SECONDS,
) -> Plan:
    """Staff a forecast. Times are in seconds. With no target set, it aims at the usual service level."""
    usual = {} if MODEL.targets_in(targets) else {"min_service_level": USUAL_SERVICE_LEVEL}
    params = targets.to(PlanParams, **usual)
    params = params.replace(**chosen(params))
    period = backlog.period_of(forecast, params, most_seconds, params.growth)
    found = _priced(period, params, lambda done: progress(0.7 * done))
    if params.shift_hours:  # the service is that of the people on shift
        service = _service(found, period)
        found.columns.update({name: service[name] for name in service.keys() & found.columns.keys()})
        found.totals.update(findings.overall(period.demand, found.on_duty, service))
        if "overtime" in service:
            _count_overtime(found, service)
    found.tables["stress"] = [_stress_row(found, case, most_seconds) for case in _CASES]
    progress(1)
    return found


def _priced(period: Period, params: PlanParams, progress: Progress) -> Plan:
    """The staffing, with any shifts and what it costs."""
    if params.shift_hours and period.forecast.servers is not None:
        problem = f"A roster is judged as it is. Remove it, or remove {input_name('shift_hours')}."
        raise Invalid(problem, ["shift_hours", "servers_column"])
    found = _staffed(period, params, progress)
    if params.shift_hours:
        roster = cheapest_roster(period, found.columns["scheduled"], params.shift_hours)
        found.columns["rostered"], found.tables["shifts"] = roster.rostered, roster.shifts
        found.totals["paid_hours"] = sum(shift["hours"] * shift["people"] for shift in roster.shifts)
        found.warnings.extend(roster.warnings)
    if params.price_per_server is not None:
        found.totals["cost"] = params.price_per_server * paid_hours(found.totals)
    return found


def paid_hours(totals: Mapping[str, float]) -> float:
    return totals.get("paid_hours", totals["scheduled_hours"])


def _service(found: Plan, period: Period) -> Measures:
    """What the plan's people give this period's calls, by the method that made the plan."""
    if found.findings["verified_by"] is None:
        rates = period.demand.calls / period.demand.lengths
        return exact_measures(np.maximum(found.on_duty, 1), rates, period.demand.handling, found.params)
    backlog.require_within_limits(period, found.on_duty, 1)
    return backlog.judge(period, found.on_duty)


def _stress_row(found: Plan, case: str, most_seconds: float) -> dict[str, Any]:
    """The plan's service with more calls. What would pass is left out where it would be slow to find."""
    params, is_verified = found.params, found.findings["verified_by"] is not None
    without_roster = replace(found.forecast, servers=None)
    period = backlog.period_of(without_roster, params, most_seconds, GROWTHS.get(case, 1))
    demand, aimed = period.demand, [METRIC_OF[name] for name in period.targets]
    row: dict[str, Any] = {"case": case, "meets": False, **dict.fromkeys([*aimed, "intervals_missed"])}
    with suppress(TooLarge):  # its backlog is too long to count
        service = found.columns if case == "expected" else _service(found, period)
        whole, missed = findings.overall(demand, found.on_duty, service), findings.missed(period, service)
        row |= {name: whole[name] if math.isfinite(whole[name]) else None for name in aimed}
        row |= {"meets": not missed.any(), "intervals_missed": int(missed.sum())}
    enough = found.totals if case == "expected" and found.forecast.servers is None else None
    if not enough and backlog.seconds(demand, found.on_duty, backlog.STAFFING_COST) * is_verified < _QUICK:
        again = params.replace(servers_are="auto", carry_over=is_verified)
        with suppress(TooLarge, Infeasible):
            enough = _priced(period, again, lambda done: None).totals
    row |= {"needs": enough and enough["peak_servers"], "needs_hours": enough and paid_hours(enough)}
    if params.price_per_server is not None:
        hours = float(demand.lengths.sum()) / 3600
        row |= {"cost": enough and enough["cost"], "cost_per_hour": enough and enough["cost"] / hours}
    return row


def _after_shrinkage(people: Floats | Counts, shrinkage: float) -> Counts:
    """The people left after shrinkage, rounded down, but never from above 0 to 0."""
    return np.maximum(np.floor(people * (1 - shrinkage) * (1 + ROUNDING)), people > 0).astype(np.int64)


def _staffed(period: Period, params: PlanParams, progress: Progress) -> Plan:
    """Where the backlog cannot be counted, each interval is staffed alone, and the first warning says why.

    With redials that is refused instead, since the steady formulas can then be wrong severalfold.
    """
    if period.forecast.servers is not None:
        return _roster(period, params, progress)
    if params.servers_are != "auto":
        raise Invalid(
            "servers_are describes a roster. Name its column as servers_column.", ["servers_column"]
        )
    if params.carry_over is False:
        return _each_alone(period, params, "The default plan counts that backlog.")
    if params.carry_over is None:
        period = replace(period, most_seconds=min(period.most_seconds, backlog.DEFAULT_SECONDS))
    try:
        return _carried_over(period, params.replace(carry_over=True), progress)
    except TooLarge as refusal:
        if params.redials:
            raise TooLarge(
                f"Callers redial, so only a simulation can verify this plan. {refusal.message} For a "
                "steady-state estimate that is not verified, set carry_over to false (--carry-over false).",
                refusal.fields,
            ) from None
        why = f"The plan could not count the backlog. {refusal.message}"
        return _each_alone(period, params.replace(carry_over=False), why, is_fallback=True)


def roster_offer(column: str) -> str:
    return (
        f"The column {quoted(column)} seems to hold a roster, and was not used. To have it judged, give its "
        "name as servers_column (--servers-column)."
    )


def steady_staffing(demand: Demand, params: StaffingParams) -> dict[str, Any]:
    """The columns of each interval as a steady queue of its own."""
    # Forecasts repeat themselves, so each pair of a rate and a handling time is staffed once.
    pairs, which = np.unique(
        demand.calls / demand.lengths + 1j * np.where(demand.calls > 0, demand.handling, 1),
        return_inverse=True,
    )
    staffing = staff(pairs.real, pairs.imag, params)
    return {
        "servers": staffing.servers[which],
        "scheduled": scheduled(staffing.servers[which], params.shrinkage),
        "fractional_servers": staffing.fractional[which],
        **{name: staffing.metrics[name][which] for name in _SERVICE},
    }


def _each_alone(period: Period, params: PlanParams, explanation: str, is_fallback: bool = False) -> Plan:
    """`explanation` follows the warning that the service levels are steady-state."""
    forecast, staffing = period.forecast, steady_staffing(period.demand, params)
    unverified = f"This plan is not verified. {_STEADY_STATE} {explanation}"
    warnings = [unverified, *caveats(params)]
    if ((forecast.calls > 0) & (forecast.handling > forecast.lengths / 2)).any():
        warnings.append(
            "Some handling times are over half an interval, so work spills into the next one. Expect the "
            "real peak to come later than shown."
        )
    busiest, alert = None, None
    try:
        busiest = findings.judge_busiest_day(period, staffing["servers"])
    except TooLarge as refusal:
        why = refusal.message.partition(". ")[0]
        warnings.append(f"The busiest day was not checked with its backlog. {why}.")
    if busiest and busiest["misses"]:
        alert = findings.shortfall(busiest, dict(params))
        warnings.insert(1 if is_fallback else 0, alert)
    found = {"verified_by": None, "busiest_day": busiest, **({"fallback": unverified} if is_fallback else {})}
    return replace(_totalled(period, params, staffing, found), warnings=warnings, alert=alert)


def _carried_over(period: Period, params: PlanParams, progress: Progress) -> Plan:
    forecast, demand = period.forecast, period.demand
    alone = steady_staffing(demand, params)["servers"]
    backlog.require_within_limits(period, alone, backlog.STAFFING_COST)
    share = 0.2 if params.redials else 1  # of the progress bar, for the equations
    with backlog.naming_the_interval(period):
        servers, fractional, found = staff_with_backlog(demand, params, lambda done: progress(share * done))
    if params.redials:
        left = period.most_seconds - backlog.STAFFING_COST * day.seconds(demand, alone).sum()
        servers, found = day_simulation.staff_up(
            demand, servers, period.targets, lambda done: progress(share + (1 - share) * done), left
        )
        fractional = servers.astype(float)  # a simulation tries only whole numbers
        progress(1)
    people = {
        "servers": servers,
        "scheduled": scheduled(servers, params.shrinkage),
        "fractional_servers": fractional,
    }
    staffed = _with_backlog(period, params, people, found)
    staffed.findings["busiest_day"] = findings.summary(period, servers, found, findings.busiest_day(forecast))
    if params.max_occupancy is None and params.answer_within > forecast.lengths.min() / 2:
        staffed.warnings.append(
            "The answer time is over half an interval, so one interval can leave its work to the next, and "
            f"the staffing may swing widely. A highest occupancy{in_brackets('max_occupancy')} evens it out."
        )
    return staffed


def _roster(period: Period, params: PlanParams, progress: Progress) -> Plan:
    """Finding the servers needed takes several times as long as judging, so `carry_over` must ask for it."""
    forecast, demand = period.forecast, period.demand
    assert forecast.servers is not None
    column, given, taken_as = forecast.servers_column or "", forecast.servers, params.servers_are
    if taken_as == "auto":
        taken_as = "scheduled" if params.shrinkage and not re.search(_ON_PHONES, column) else "on_phones"
    shrinkage = params.shrinkage * (taken_as == "scheduled")
    servers = _after_shrinkage(given, shrinkage)
    on_roster = (
        np.ceil(given).astype(np.int64) if taken_as == "scheduled" else scheduled(servers, params.shrinkage)
    )
    backlog.require_within_limits(period, servers, 1.5)
    share = 1 / (1 + backlog.STAFFING_COST) if params.carry_over else 1
    is_short = len(servers) <= _MOST_KEPT and len(backlog.days(forecast)) == 1
    passages: dict[int, Passage] | None = {} if is_short else None
    needed, warnings = {}, []
    if params.carry_over:
        try:
            staffed = _carried_over(period, params, lambda done: progress(done * (1 - share)))
            needed["servers_needed"] = staffed.columns["servers"]
        except TooLarge as refusal:
            warnings.append(f"The servers needed are not shown. {refusal.message}")

    def report(done: float) -> None:
        progress(1 - share + done * share)

    with backlog.naming_the_interval(period):
        if params.redials:  # a move gains too few calls for a simulation to see
            found, move = day_simulation.judge(demand, servers, report), None
        else:
            found = day.judge(demand, servers, report, passages)
            move = findings.helpful_move(period, servers, found, passages)
        roster = {
            "column": column,
            "taken_as": taken_as,
            "worst_stretch": findings.worst_stretch(period, found),
            "best_move": move,
            "moves_tried": not params.redials,
        }
    people = {"servers": servers, "scheduled": on_roster}
    judged = _with_backlog(period, params.replace(carry_over=bool(needed)), people, found)
    judged.columns.update(needed)
    judged.warnings.extend(warnings)
    judged.findings["roster"] = roster
    if not np.allclose(given * (1 - shrinkage), servers):
        judged.warnings.append(
            findings.say("Fractions of {a_server} on duty were rounded down, but never to 0.")
        )
    if (unmanned := (servers == 0) & (demand.calls > 0)).any():
        judged.warnings.append(
            f"Nobody is on duty for the traffic in {counted(int(unmanned.sum()), 'interval')}, first at "
            f"{period.start_of(int(unmanned.argmax()))}. The line is taken to be closed then: "
            "that traffic counts as lost, and leaves no backlog."
        )
    return judged


def _with_backlog(period: Period, params: PlanParams, people: dict[str, Any], found: Measures) -> Plan:
    service = {name: found[name] for name in (*_SERVICE, "queue_at_end")}
    facts = {"verified_by": "simulate" if params.redials else "exact"}
    judged = _totalled(period, params, people | service, facts)
    judged.totals["intervals_missed"] = int(findings.missed(period, found).sum())
    _count_overtime(judged, found)
    return judged


def _count_overtime(staffed: Plan, found: Measures) -> None:
    staffed.totals["overtime_hours"] = overtime = float(found["overtime"].sum() / 3600)
    staffed.findings["assumption"] = findings.assumption(overtime, staffed.params.redials)


def _totalled(period: Period, params: PlanParams, staffing: dict[str, Any], facts: dict[str, Any]) -> Plan:
    """A plan that has the forecast's own columns before these, and their totals."""
    forecast, hours = period.forecast, period.demand.lengths / 3600
    given = {"seconds": forecast.lengths, "calls": forecast.calls, "mean_service": forecast.handling}
    totals = {
        "intervals": len(hours),
        "calls": float(forecast.calls.sum()),
        "server_hours": float(staffing["servers"] @ hours),
        "scheduled_hours": float(staffing["scheduled"] @ hours),
        "peak_servers": int(staffing["servers"].max()),
        "peak_scheduled": int(staffing["scheduled"].max()),
        **findings.overall(period.demand, staffing["servers"], staffing),
    }
    return Plan(forecast, params, given | staffing, totals, [], facts)
