"""The kinds of pattern: itemsets, sequences, trees and graphs."""
