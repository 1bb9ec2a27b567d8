"""The command line, and what turns notebooks into tables, figures and a ledger."""
