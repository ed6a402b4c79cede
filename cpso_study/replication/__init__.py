"""How closely runs match a paper's tables: verdicts, claims and the search of interpretations.

Start at effect_size.py, the rule, and study.py, which every paper's notebook uses.
"""
