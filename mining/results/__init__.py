"""What every miner returns, and the circuit that holds it."""
