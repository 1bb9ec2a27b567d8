"""From files as people save them to a `StockData`, or to a message that says what is wrong."""
