"""Distributions of a machine's age at a shift or a breakdown; `wear.hazard` evaluates them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Weibull:
    """H(a) = (a / scale)^shape, or lambda_ · a^shape. Give one of `scale` and `lambda_`."""

    shape: float
    scale: float | None = None
    lambda_: float | None = None

    def __post_init__(self) -> None:
        if (self.scale is None) == (self.lambda_ is None):
            raise ValueError("A Weibull distribution takes exactly one of scale and lambda_.")


@dataclass(frozen=True, kw_only=True)
class Exponential:
    """H(a) = a / mean."""

    mean: float


@dataclass(frozen=True, kw_only=True)
class Gamma:
    """The gamma distribution with mean shape · scale."""

    shape: float
    scale: float


@dataclass(frozen=True, kw_only=True)
class Lognormal:
    """log(age) is normal, with mean log(median) and standard deviation sigma."""

    sigma: float
    median: float


Distribution = Weibull | Exponential | Gamma | Lognormal
