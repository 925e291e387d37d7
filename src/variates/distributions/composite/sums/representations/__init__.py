"""The forms that a sum's functions are held in: tables, lists of masses and Fourier windows."""
