"""`python -m sandhi_index.cli`, for when the command is not on the PATH."""

from sandhi_index.cli.main import command

if __name__ == "__main__":
    command()
