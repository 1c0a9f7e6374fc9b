"""Each study's answer as JSON data."""

from lotwise.data.result import Status, StoppedBy
from lotwise.studies import compare, patterns, sweep
from lotwise.studies.simulation import summary
from lotwise_schemas.fields import Choice, Flag, Whole
from lotwise_schemas.limits import MAX_SEED, MAX_SLOTS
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


class StrategySchema(Output):
    model = compare.Strategy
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


class StrategiesSchema(Output):
    model = dict
    noun = "set of strategies"

    integrated = Part("Everything planned together.", StrategySchema, required=True)
    maintenance_first = Part("The least cost of upkeep.", StrategySchema, required=True)
    production_first = Part("The most available time.", StrategySchema, required=True)
    quality_first = Part("The least time out of control.", StrategySchema, required=True)
    no_pm = Part("The least PM spend.", StrategySchema, required=True)


class ComparisonSchema(_Answer):
    model = compare.Comparison

    strategies = Part("The integrated plan and each separate one.", StrategiesSchema, required=True)


class _Wear(Output):
    available_time = figure("The time left for lots and setups.")
    out_of_control_share = figure("The share of running time spent out of control.")
    expected_failures = figure("The mean number of breakdowns.")
    shift_probability = figure("The probability that the process goes out of control.")


class _Levels(Output):
    levels = ListOf("The PM level of each slot.", text(), longest=MAX_SLOTS, required=True)


class PatternSchema(_Wear, _Levels):
    model = patterns.PatternRow
    noun = "pattern"

    pm = figure("The expected cost of preventive maintenance.")
    inspection = figure("The expected cost of inspections.")
    repair = figure("The expected cost of breakdowns.")
    restoration = figure("The expected cost of making the machine as new.")
    profit = figure("If the machine follows it in every period; if asked for.", nullable=True)
    status = _status("Of the solve for that profit.", nullable=True)


class PatternTableSchema(_Answer):
    model = patterns.PatternTable

    machine = text("The id of the machine.")
    period = text("The id of the period.")
    working_time = figure("The machine's, in that period.")
    patterns = Table("Every pattern, the last slot changing fastest.", PatternSchema, required=True)


class SimulatedProfitSchema(Output):
    model = summary.SimulatedProfit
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
    model = summary.SimulatedMaintenance
    noun = "maintenance entry"


class BinSchema(Output):
    model = summary.Bin
    noun = "bin"

    low = figure("The profit from which it counts.")
    high = figure("The profit up to which it counts.")
    runs = _count("How many runs earned that.")


class SimulationSchema(_Answer):
    model = summary.Simulation

    runs = _count("How many runs were played.")
    seed = Whole("What seeded them.", most=MAX_SEED, required=True)
    profit = Part("Planned and simulated.", SimulatedProfitSchema, required=True)
    fill_rate = figure("The share of all demand that is met by the end of the horizon.")
    maintenance = Table("Every machine in every period.", SimulatedMaintenanceSchema, required=True)
    histogram = Table("The runs by their profit.", BinSchema, required=True)
    warnings = Table("The rules that the plan breaks.", NoticeSchema, required=True)


class PointSchema(Output):
    model = sweep.Point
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
    model = sweep.Sweep

    vary = text("The input that was varied.")
    mode = Choice("Whether the values replaced it or multiplied it.", sweep.Mode, required=True)
    points = Table("In the order in which they were given.", PointSchema, required=True)
