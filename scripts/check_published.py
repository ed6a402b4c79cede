"""List where the tags of data/published and the checks of `cpso-lite verify` disagree."""

from published_tags import compare_tags

from cpso_study.papers import PAPERS

if __name__ == "__main__":
    comparisons = [comparison for paper in PAPERS for comparison in compare_tags(paper)]
    for comparison in comparisons:
        if not comparison.agrees:
            print(f"{comparison.where}: tagged {', '.join(sorted(comparison.tagged)) or 'nothing'}")
            for line in [f"{tag}: {text}" for tag, text in comparison.computed.items()] or [
                "no fault"
            ]:
                print(f"  {line}")
    tagged = [comparison for comparison in comparisons if comparison.tagged]
    agreeing = [comparison for comparison in comparisons if comparison.agrees]
    agreeing_tagged = [comparison for comparison in tagged if comparison.agrees]
    print(
        f"{len(agreeing)} of {len(comparisons)} samples agree, "
        f"and {len(agreeing_tagged)} of the {len(tagged)} that are tagged"
    )
