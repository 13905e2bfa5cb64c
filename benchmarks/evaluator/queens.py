"""Counts the ways to place n queens on a board of n by n, by backtracking."""

n = int(input())
column = [False] * 32
rising = [False] * 64
falling = [False] * 64


def place(row):
    if row == n:
        return 1
    count = 0
    for c in range(n):
        if not (column[c] or rising[row + c] or falling[row - c + n]):
            column[c] = True
            rising[row + c] = True
            falling[row - c + n] = True
            count += place(row + 1)
            column[c] = False
            rising[row + c] = False
            falling[row - c + n] = False
    return count


print(place(0))
