"""Users' numbers, columns, sizes and functions, read and checked in one place."""
