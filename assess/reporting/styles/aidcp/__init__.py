"""The style of the Agreement on the International Dolphin Conservation Program."""
