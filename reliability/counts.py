"""What a count of events says about their rate."""


def poisson_interval(count: int, tail: float) -> tuple[float, float]:
    """Garwood's exact interval for the mean, which leaves out `tail` at each end."""
    from scipy.special import gammaincinv

    low = float(gammaincinv(count, tail)) if count else 0.0
    return low, float(gammaincinv(count + 1, 1 - tail))
