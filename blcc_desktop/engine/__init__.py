"""Project -> ledger of dated amounts -> measures. No file or screen is touched here."""
