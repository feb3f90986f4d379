"""The SQL engine, the queries it runs, and the store of published results."""
