"""Sequences of events, from lines of text and from event logs."""
