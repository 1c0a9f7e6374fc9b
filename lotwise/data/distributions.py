"""Distributions of a machine's age at a shift or a breakdown; `wear.hazard` evaluates them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Weibull:
    """The Weibull distribution of an age a, which is in working time.

    Its cumulative hazard is H(a) = (a / scale)^shape, or H(a) = lambda_ · a^shape, and the chance
    of lasting until a is exp(−H(a)). Give exactly one of `scale` and `lambda_`.

    Attributes:
        shape: Above 0. Above 1 the hazard rises with age, so that PM can pay.
        scale: Above 0. The age by which 63% have shifted or broken down.
        lambda_: Above 0. The same as scale^−shape; `lambda` in a file.

    Examples:
        >>> Weibull(shape=2.5, scale=1000)
        Weibull(shape=2.5, scale=1000, lambda_=None)
    """

    shape: float
    scale: float | None = None
    lambda_: float | None = None

    def __post_init__(self) -> None:
        if (self.scale is None) == (self.lambda_ is None):
            raise ValueError("A Weibull distribution takes exactly one of scale and lambda_.")


@dataclass(frozen=True, kw_only=True)
class Exponential:
    """The exponential distribution of an age a: H(a) = a / mean.

    Its hazard does not change with age, so PM does nothing against it.

    Attributes:
        mean: Above 0. The mean working time until a shift or a breakdown.
    """

    mean: float


@dataclass(frozen=True, kw_only=True)
class Gamma:
    """The gamma distribution of an age a, whose mean is shape · scale.

    Its cumulative hazard is H(a) = −log Q(shape, a / scale), with Q the regularised upper
    incomplete gamma function.

    Attributes:
        shape: Above 0. Above 1 the hazard rises with age, towards 1 / scale.
        scale: Above 0, in working time.
    """

    shape: float
    scale: float


@dataclass(frozen=True, kw_only=True)
class Lognormal:
    """The distribution of an age a whose logarithm is normal.

    Its cumulative hazard is H(a) = −log(1 − Φ(log(a / median) / sigma)), with Φ the standard normal
    distribution function. The hazard rises to a peak and then falls.

    Attributes:
        sigma: Above 0. The standard deviation of log(a).
        median: Above 0. The median age, in working time.
    """

    sigma: float
    median: float


Distribution = Weibull | Exponential | Gamma | Lognormal
"""What a machine's `shift` and `failure` take."""
