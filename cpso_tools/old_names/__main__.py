"""`python -m cpso_lite`."""

from cpso_tools.cli import main

if __name__ == "__main__":
    main()
