"""Run costshare from a checkout: `python run.py scenario.yaml`."""

import sys

if __name__ == "__main__":
    try:
        from costshare.cli import main
    except ModuleNotFoundError as missing:
        sys.exit(f"{missing.name} is not installed. In this folder, run: pip install -e .")
    main()
