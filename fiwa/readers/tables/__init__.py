"""Tables from any source, and the transactions that they hold."""
