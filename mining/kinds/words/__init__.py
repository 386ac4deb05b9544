"""What sequences, trees and graphs share: a pattern is a word, and every prefix of it a pattern."""
