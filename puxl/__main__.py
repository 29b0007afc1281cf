"""`python -m puxl`, for where the scripts folder is not on the PATH."""

from puxl.cli import main

if __name__ == "__main__":
    main()
