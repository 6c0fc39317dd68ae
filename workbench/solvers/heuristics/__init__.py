"""Good balances in plain Python, under every rule. They prove nothing beyond the root bounds."""
