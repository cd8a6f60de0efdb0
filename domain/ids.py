import os


def new_id() -> str:
    """A version 4 UUID, without the cost of a UUID object."""
    noise = os.urandom(16).hex()
    return f"{noise[:8]}-{noise[8:12]}-4{noise[13:16]}-{'89ab'[int(noise[16], 16) % 4]}{noise[17:20]}-{noise[20:]}"
