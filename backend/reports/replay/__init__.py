"""Which crane to buy next: past days solved again with a lorry more or fewer."""
