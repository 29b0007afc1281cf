"""Other tools' formats and other people's tables."""
