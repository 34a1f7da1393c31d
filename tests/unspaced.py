"""Made-up texts without spaces, in which it is known what the names are."""

import random

CONSONANTS, VOWELS = "kstnmr", "aiu"
SOUNDS = [consonant + vowel for consonant in CONSONANTS for vowel in VOWELS]


def abugida(consonants, vowels):
    return [consonant + vowel for consonant in consonants for vowel in vowels]


# For each script: the syllables of SOUNDS, and some words for the rest of a sentence.
SCRIPTS = {
    "Chinese": ("卡基库萨西苏塔蒂图纳尼努马米穆拉里鲁", "我们 今天 政府 表示 已经 问题 发展 工作"),
    "Japanese": ("カキクサシスタチツナニヌマミムラリル", "私は 今日 政府が 述べた すでに 問題を"),
    "Thai": (abugida("กสตนมร", "าีู"), "เรา วันนี้ รัฐบาล กล่าว แล้ว ปัญหา และ ของ"),
    "Lao": (abugida("ກສຕນມລ", "າີູ"), "ເຮົາ ມື້ນີ້ ລັດຖະບານ ເວົ້າ ແລ້ວ ບັນຫາ ແລະ ຂອງ"),
    "Khmer": (abugida("កសតនមរ", "ាីូ"), "យើង ថ្ងៃនេះ រដ្ឋាភិបាល និយាយ ហើយ បញ្ហា និង របស់"),
    "Burmese": (abugida("ကစတနမရ", "ာီူ"), "ယနေ့ အစိုးရ ပြော ပြီး ပြဿနာ နှင့် သည် တွင်"),
}
ENGLISH = ["we", "today", "government", "said", "already", "problem", "and", "of"]


def made_up(script, n_lines=150, seed=0):
    """English lines, their translations, and the pairs of names."""
    rng, (syllables, words) = random.Random(seed), SCRIPTS[script]
    fillers = list(zip(ENGLISH, words.split(), strict=False))
    names = [rng.choices(range(len(SOUNDS)), k=rng.randint(3, 4)) for _ in range(n_lines // 3)]
    pairs = [
        ("".join(SOUNDS[i] for i in name).title(), "".join(syllables[i] for i in name))
        for name in names
    ]
    lines = [
        [*rng.choices(fillers, k=rng.randint(1, 12)), pair, rng.choice(fillers)]
        for pair in pairs * 3
    ]
    rng.shuffle(lines)
    english = [" ".join(word for word, _ in line) for line in lines]
    return english, ["".join(word for _, word in line) for line in lines], set(pairs)
