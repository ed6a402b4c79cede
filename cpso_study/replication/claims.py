"""A claim's verdict, from its outcome under each interpretation that fits."""

from collections.abc import Mapping
from html import escape
from itertools import product
from typing import Any, NamedTuple

from IPython.display import HTML, display

from cpso_study.papers.interpretations import Interpretation, describe
from cpso_study.replication.variants import readable

HOLDS, FAILS, DEPENDS = "holds", "does not hold", "depends on"
NO_VERDICT = "no verdict"
OURS = "Ours:"  # opens a claim that the paper does not make, which no count includes

Outcome = tuple[Any, str]  # whether it holds, and the evidence


class Claim(NamedTuple):
    text: str
    verdict: str
    evidence: str


def wording(text: str) -> str:
    """A claim's text as a page shows it."""
    return text.replace(OURS, "Our own claim, not the paper's:", 1)


def show(claim: Claim, section: str) -> None:
    text, verdict, evidence = (escape(readable(part), quote=False) for part in claim)
    source = f"on Section {section}" if text.startswith(OURS) else f"Section {section} of the paper"
    verdict = verdict.replace(DEPENDS, f"{DEPENDS} the change", 1)
    heading = f"{wording(text)} ({source})<br><b>{verdict[0].upper()}{verdict[1:]}.</b>"
    display(HTML(f"<blockquote>{heading} {evidence}</blockquote>"))


def verdict_of(outcome: Outcome) -> str:
    return HOLDS if outcome[0] else FAILS


def across(outcomes: Mapping[Interpretation, Outcome]) -> tuple[str, str]:
    """The verdict, with the evidence of the first interpretation and of one that disagrees.

    If some disagree, the claim depends on the changes between the most similar pair that does.
    """
    first = next(iter(outcomes.values()))
    alike = [
        tested for tested, outcome in outcomes.items() if verdict_of(outcome) == verdict_of(first)
    ]
    others = [tested for tested in outcomes if tested not in alike]
    if not others:
        return verdict_of(first), first[1]
    one, other = min(product(alike, others), key=lambda pair: len({*pair[0]} ^ {*pair[1]}))
    choices = [name for name in (*one, *other) if (name in one) != (name in other)]
    evidence = (
        f"The claim {verdict_of(first)} under {len(alike)} of {len(outcomes)} interpretations "
        f"tested, including the best-fitting one. {first[1]} "
        f"The claim {verdict_of(outcomes[other])} under the interpretation “{describe(other)}”. "
        f"{outcomes[other][1]}"
    )
    return f"{DEPENDS} " + " or ".join(f"“{name}”" for name in choices), evidence


def of_reconstruction(outcomes: Mapping[Interpretation, Outcome]) -> tuple[str, str]:
    """What runs of guessed formulas show, which says nothing for or against their paper."""
    (shown, evidence), *others = outcomes.values()
    text = f"Our reconstruction {'shows' if shown else 'does not show'} this. {evidence}"
    if others:
        count = sum(bool(outcome[0]) for outcome in others)
        text += f" Of {len(others)} other guesses at the paper's formulas, {count} "
        text += f"{'shows' if count == 1 else 'show'} what the paper claims."
    return NO_VERDICT, text
