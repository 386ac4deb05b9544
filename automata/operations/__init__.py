"""Operations on series, done on their automata."""
