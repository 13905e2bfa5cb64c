"""The edit distance between two pseudo-random texts of n letters, with a table of two rows."""

first = [0] * 5000
second = [0] * 5000
table = [[0] * 5001, [0] * 5001]


def fill(text, n, seed):
    for i in range(n):
        seed = (seed * 1021 + 12345) % 1000003
        text[i] = 97 + seed % 4


def distance(n):
    for j in range(n + 1):
        table[0][j] = j
    for i in range(n):
        above = i % 2
        here = 1 - above
        table[here][0] = i + 1
        for j in range(n):
            best = table[above][j]
            if first[i] != second[j]:
                best += 1
            other = table[above][j + 1] + 1
            if other < best:
                best = other
            other = table[here][j] + 1
            if other < best:
                best = other
            table[here][j + 1] = best
    return table[n % 2][n]


def main():
    n = int(input())
    fill(first, n, 1)
    fill(second, n, 2)
    print(distance(n))


main()
