"""The readings of a made-up monitor that meets the viewing conditions."""

GOOD = {
    "model": "Acme <b>BVM</b> 20", "diagonal": 19, "resolution": 900, "dot_pitch": 0.3, "picture_height": 29,
    "stated_red_x": 0.64, "stated_red_y": 0.33, "stated_green_x": 0.29, "stated_green_y": 0.6,
    "stated_blue_x": 0.15, "stated_blue_y": 0.06,
    "greatest": 120, "white": 70, "black": 0.7, "inactive": 1.4, "background": 10.5,
    "background_x": 0.3127, "background_y": 0.329,
    "level_176_x": 0.313, "level_176_y": 0.33, "level_48_x": 0.31, "level_48_y": 0.326,
    "check_centre_centre_48": 2, "check_centre_centre_128": 1, "check_centre_centre_208": 0,
    "chain": "PC > SDI card > splitter > 30 m of cable > monitor",
    **{
        f"level_{level}": round(0.7 + 69.3 * ((level - 16) / 219) ** 2.4, 3)
        for level in (16, 48, 80, 112, 144, 176, 208, 235)
    },
}  # fmt: skip
ANALOGUE = {
    "analogue": True, "gain_g": 700, "gain_b": 698, "gain_r": 703,
    "burst_0.5_g": 700, "burst_1_g": 700, "burst_2_g": 690, "burst_4_g": 665, "burst_4.8_g": 630, "burst_5.75_g": 350,
}  # fmt: skip
