"""Each study's answer as JSON data."""

from lotwise.checks.inputs.limits import MAX_SEED, MAX_SLOTS
from lotwise.data.result import Status, StoppedBy
from lotwise.studies import answers, patterns
from lotwise_schemas.fields import Choice, Flag, Number, Whole
from lotwise_schemas.lists import ListOf
from lotwise_schemas.record import Part, Table
from lotwise_schemas.result import BreakdownSchema, NoticeSchema, Output, ResultSchema, figure, text


def _count(description: str) -> Whole:
    return Whole(description, most=2**53, required=True)


def _status(description: str, *, nullable: bool = False) -> Choice:
    return Choice(description, Status, required=True, nullable=nullable)


class _Answer(Output):
    noun = "answer"

    complete = Flag("False while the study goes on, or if it was cut short.", required=True)


class FixedIntervalSchema(Output):
    model = answers.FixedInterval
    noun = "fixed interval"

    machine = text("The id of the machine.")
    level = text("The PM level with the least long-run cost; null if no PM pays.", nullable=True)
    interval = figure("The working time from one PM to the next.", nullable=True)
    cost_per_time = figure("The long-run upkeep per unit of working time.", nullable=True)


class StrategySchema(Output):
    model = answers.Strategy
    noun = "strategy"

    status = _status("Its result's status.")
    profit = figure("Null without a plan.", nullable=True)
    gain = figure("What the integrated plan earns more, as a share of this profit.", nullable=True)
    gain_by_term = Part(
        "Where the gain comes from, in money: above 0 where the integrated plan does better.",
        BreakdownSchema,
        required=True,
        nullable=True,
    )
    result = Part(
        "A separate plan's status, bound and gap hold for plans with its patterns.",
        ResultSchema,
        required=True,
    )
    intervals = Table("Only in `fixed_interval`: each carried machine's rule.", FixedIntervalSchema)


class StrategiesSchema(Output):
    model = dict
    noun = "set of strategies"

    integrated = Part("Everything planned together.", StrategySchema, required=True)
    maintenance_first = Part("The least cost of upkeep.", StrategySchema, required=True)
    production_first = Part("The most available time.", StrategySchema, required=True)
    quality_first = Part("The least time out of control.", StrategySchema, required=True)
    no_pm = Part("The least PM spend.", StrategySchema, required=True)
    fixed_interval = Part("One level every so many hours. Needs a carried machine.", StrategySchema)


class ComparisonSchema(_Answer):
    model = answers.Comparison

    strategies = Part("The integrated plan and each separate one.", StrategiesSchema, required=True)


class _Wear(Output):
    available_time = figure("The time left for lots and setups.")
    out_of_control_share = figure("The share of running time spent out of control.")
    expected_failures = figure("The mean number of breakdowns.")
    shift_probability = figure("The probability that the process goes out of control.")


def _shifts() -> Number:
    return figure("How often a carried machine goes out of control, on average.", nullable=True)


class _Levels(Output):
    levels = ListOf("The PM level of each slot.", text(), longest=MAX_SLOTS, required=True)


class PatternSchema(_Wear, _Levels):
    model = patterns.PatternRow
    noun = "pattern"

    pm = figure("The expected cost of preventive maintenance.")
    inspection = figure("The expected cost of inspections.")
    repair = figure("The expected cost of breakdowns.")
    restoration = figure("The expected cost of restoration, corrections and time out of control.")
    roster = text("The roster worked; null if the machine has none.", nullable=True)
    working_time = figure("The machine's, on that roster.")
    roster_cost = figure("What that roster costs in the period.")
    crew_time = figure("The maintenance crew's time for the planned PM.")
    closing_age = figure("A carried machine's age when the period ends.", nullable=True)
    expected_shifts = _shifts()
    profit = figure("If the machine follows it in every period; if asked for.", nullable=True)
    status = _status("Of the solve for that profit.", nullable=True)


class PatternTableSchema(_Answer):
    model = patterns.PatternTable

    machine = text("The id of the machine.")
    period = text("The id of the period.")
    working_time = figure("The machine's in that period, on the longest roster listed.")
    opening_age = figure("The age from which a carried machine starts.", nullable=True)
    patterns = Table("By roster, the last slot changing fastest.", PatternSchema, required=True)


class SimulatedProfitSchema(Output):
    model = answers.SimulatedProfit
    noun = "profit"

    planned = figure("What the plan promises; null if it breaks a rule on stock.", nullable=True)
    mean = figure("The mean over the runs.")
    standard_error = figure("Of the mean; null for a single run.", nullable=True)
    p05 = figure("One run in twenty earns less.")
    p50 = figure("The median.")
    p95 = figure("One run in twenty earns more.")


class _Cell(Output):
    machine = text("The id of the machine.")
    period = text("The id of the period.")
    completion_probability = figure("The share of runs in which the lots were finished.")


class SimulatedMaintenanceSchema(_Wear, _Cell):
    model = answers.SimulatedMaintenance
    noun = "maintenance entry"

    expected_shifts = _shifts()


class BinSchema(Output):
    model = answers.ProfitBin
    noun = "bin"

    low = figure("The profit from which it counts.")
    high = figure("The profit up to which it counts.")
    runs = _count("How many runs earned that.")


class SimulationSchema(_Answer):
    model = answers.Simulation

    runs = _count("How many runs were played.")
    seed = Whole("What seeded them.", most=MAX_SEED, required=True)
    profit = Part("Planned and simulated.", SimulatedProfitSchema, required=True)
    fill_rate = figure("The share of all demand that is met by the end of the horizon.")
    maintenance = Table("Every machine in every period.", SimulatedMaintenanceSchema, required=True)
    histogram = Table("The runs by their profit.", BinSchema, required=True)
    warnings = Table("The rules that the plan breaks.", NoticeSchema, required=True)


class PointSchema(Output):
    model = answers.SweepPoint
    noun = "point"

    value = figure("The value or the factor.")
    status = _status("Of this point's solve.")
    stopped_by = Choice(
        "Why it ended; null if it has not.", StoppedBy, required=True, nullable=True
    )
    profit = figure("Null without a plan.", nullable=True)
    bound = figure("No plan earns more at this point.", nullable=True)
    gap = figure("How far the profit may be from the best, as a share.", nullable=True)
    breakdown = Part("The terms of the profit.", BreakdownSchema, required=True, nullable=True)
    reasons = Table("Why there is no plan.", NoticeSchema, required=True)
    simulation = Part("Of its plan, if asked for.", SimulationSchema, required=True, nullable=True)


class SweepSchema(_Answer):
    model = answers.Sweep

    vary = text("The input that was varied.")
    mode = Choice("Whether the values replaced it or multiplied it.", answers.Mode, required=True)
    points = Table("In the order in which they were given.", PointSchema, required=True)
