"""The command line, and running notebooks into a folder."""
