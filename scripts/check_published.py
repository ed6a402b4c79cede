"""List where the tags of data/published and the checks of `cpso-lite verify` disagree."""

from published_tags import compare_tags

from cpso_study.papers import PAPERS

if __name__ == "__main__":
    comparisons = [each for paper in PAPERS for each in compare_tags(paper)]
    for each in comparisons:
        if not each.agrees:
            print(f"{each.where}: tagged {', '.join(sorted(each.tagged)) or 'nothing'}")
            for line in [f"{tag}: {text}" for tag, text in each.computed.items()] or ["no fault"]:
                print(f"  {line}")
    tagged = [each for each in comparisons if each.tagged]
    print(
        f"{sum(each.agrees for each in comparisons)} of {len(comparisons)} samples agree, "
        f"and {sum(each.agrees for each in tagged)} of the {len(tagged)} that are tagged"
    )
