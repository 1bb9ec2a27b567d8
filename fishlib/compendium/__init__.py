"""What a notebook imports to report: tables, figures, the ledger, places and explorers."""
