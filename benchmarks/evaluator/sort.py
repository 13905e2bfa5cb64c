"""Sorts n pseudo-random numbers with quicksort, and prints a checksum of the result."""

a = [0] * 1000000


def sort(low, high):
    if low >= high:
        return
    pivot = a[(low + high) // 2]
    i = low
    j = high
    while i <= j:
        while a[i] < pivot:
            i += 1
        while a[j] > pivot:
            j -= 1
        if i <= j:
            a[i], a[j] = a[j], a[i]
            i += 1
            j -= 1
    sort(low, j)
    sort(i, high)


def main():
    n = int(input())
    seed = 1
    for i in range(n):
        seed = (seed * 1021 + 12345) % 1000003
        a[i] = seed
    sort(0, n - 1)
    checksum = 0
    for i in range(n):
        checksum = (checksum * 31 + a[i]) % 1000003
    print(checksum)


main()
