"""The figures of one question: its reliability, counts, polynomial and lifetime."""
