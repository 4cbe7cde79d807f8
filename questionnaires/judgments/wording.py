"""Judgments in plain words, as the questionnaire asks for them and as results quote them."""

from fahp.scale import TERMS

QUESTION = (
    "For each pair of criteria, say which one tells more about whether a breaker needs "
    "monitoring, and how much more."
)
EQUAL_CHOICE = "Equal"
INTENSITIES = {
    n: f"{n} = {TERMS[n] if n % 2 else f'{TERMS[n - 1]} to {TERMS[n + 1]}'}" for n in range(1, 10)
}


def in_words(a: str, b: str, ratio: float) -> str:
    """For example: 'Age matters 5 times as much as Location'."""
    if ratio < 1:
        a, b, ratio = b, a, 1 / ratio
    if ratio < 1.005:
        return f"{a} and {b} matter equally"
    return f"{a} matters {ratio:.3g} times as much as {b}"
