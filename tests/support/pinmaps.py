"""Pinmaps for tests, as text."""

# One of each chip, with each kind of thing that it can carry. For the station `first`.
EVERY_CHIP = """
board = "pico"
enable = "GP22"
simulated = ["V1"]
[i2c]
0 = { sda = "GP4", scl = "GP5" }
[chips]
M = { kind = "MCP23017", address = 0x20 }
F = { kind = "PCF8574", address = 0x38 }
G = { kind = "PCF8575", address = 0x21 }
P = { kind = "PCA9685", address = 0x40 }
O = { kind = "MCP23017", address = 0x22 }
[sections]
W1 = { clear = "GP2" }
LK = { clear = "M.GPB6" }
1K = { occupied = "F.P7" }
2K = { clear = "G.P10" }
[signals]
L = { red = "GP13", yellow = "GP14", yellow2 = "GP15" }
S1 = { common = "anode", red = "F.P0", green = "G.P17" }
S2 = { red = "P.LED15", green = "P.LED0", yellow2 = "M.GPA7" }
[outputs]
"L.red" = "O.GPB7 low"
"L.proceed" = "O.GPA0 low"
[points]
1 = { servo = "P.LED3", plus_us = 1200, minus_us = 1800 }
[buttons]
"VC L 1K" = "GP6"
"""

# Every kind of part and contact, for the station `lhota`.
EVERY_PART = """
board = "pico"
enable = "GP22"
simulated = [
  "N2", "N1", "V1", "V5", "V2", "2K", "V3", "4K", "V7", "VX", "6K", "8K", "10K", "12K", "V6", "JK", "J1",
  "J2", "7K", "6", "7", "Vk1", "DSa", "DSb", "V9", "JSa", "JSb",
  "Jih", "L.green_sound", "L.white_sound", "L.yellow2_sound",
  "L.green_bar_sound", "L.yellow_bar_sound",
]
[i2c.0]
sda = "GP4"
scl = "GP5"
[chips]
A = { kind = "MCP23017", address = 0x20 }
[sections]
LK = { clear = "GP0", occupied = "GP1" }
1K = { clear = "GP2 high no-pull", reset = "GP3 low" }
[signals]
L = { red = "GP6", yellow = "GP7", current = { red = "GP8", yellow = "GP9" } }
[points]
1 = { servo = "GP10", plus_us = 1800, minus_us = 1200, plus = "GP11", minus = "GP12" }
2 = { stall_motor = ["GP13", "GP14"] }
5 = { solenoids = ["A.GPA0 low", "A.GPA1 low"], pulse = 0.3 }
[crossings]
P1 = { close = "GP15", lights = ["GP16", "GP17"], barriers_down = "GP18" }
[inputs]
"EZ1.key_in" = ["GP19", "GP20 high"]
[outputs]
"EZ1.release" = "A.GPA7"
[buttons]
"VC L 1K" = ["A.GPB0", "A.GPB1"]
"STUJ L" = ["A.GPB0", "A.GPB2"]
"UK EZ1" = "A.GPB3"
"""


def first_with(point, board="pico"):
    """The station `first` with its signal L and its point wired, and a chip A and a chip P to hand."""
    return f"""
board = "{board}"
enable = "GP22"
simulated = ["W1", "LK", "V1", "1K", "2K"]
i2c.1 = {{ sda = "GP2", scl = "GP3" }}
chips.A = {{ kind = "MCP23017", address = 0x20 }}
chips.P = {{ kind = "PCA9685", address = 0x40 }}
signals.L = {{ red = "GP13", yellow = "GP14", yellow2 = "GP15" }}
points.1 = {{ {point} }}
"""
