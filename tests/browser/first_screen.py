"""What a tab shows before any scroll or click, against the floors of the screen standard."""

from typing import NamedTuple

MOST_ANSWER_WORDS = 30
MOST_WORDS = 170
LEAST_PLOT_SHARE = 0.15

_MEASURE = """() => {
    const isWord = (text) => /[\\p{L}\\p{N}]/u.test(text);
    const clipped = ({ left, right, top, bottom }) =>
        Math.max(0, Math.min(right, innerWidth) - Math.max(left, 0))
        * Math.max(0, Math.min(bottom, innerHeight) - Math.max(top, 0));
    const words = [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let node; (node = texts.nextNode()); ) {
        const parent = node.parentElement;
        if (parent.closest(".plot, .legend")) continue;
        if (!parent.checkVisibility({ visibilityProperty: true })) continue;
        for (const { 0: word, index } of node.data.matchAll(/[^ \\n]+/g)) {
            const range = new Range();
            range.setStart(node, index);
            range.setEnd(node, index + word.length);
            if (isWord(word) && clipped(range.getBoundingClientRect())) words.push(word);
        }
    }
    for (const box of document.querySelectorAll("input:not([type=hidden], [type=radio], [type=checkbox])")) {
        if (box.checkVisibility() && clipped(box.getBoundingClientRect()))
            words.push(...(box.value || box.placeholder).split(" ").filter(isWord));
    }
    const plots = [...document.querySelectorAll("#panels .nsewdrag")];
    const largest = Math.max(0, ...plots.map((plot) => clipped(plot.getBoundingClientRect())));
    const answer = document.querySelector("#answer .sentence").innerText.split(/[ \\n]+/).filter(isWord);
    return [answer, words, largest / (innerWidth * innerHeight)];
}"""


class FirstScreen(NamedTuple):
    answer: list[str]
    words: list[str]  # all that is in view outside plots and legends; a number is a word
    plot_share: float  # of the screen, for the largest area between a chart's axes

    def shortfalls(self):
        floors = {
            f"{len(self.answer)} words in the answer": len(self.answer) <= MOST_ANSWER_WORDS,
            f"{len(self.words)} words: {' '.join(self.words)}": len(self.words) <= MOST_WORDS,
            f"the main plot fills {self.plot_share:.1%}": self.plot_share >= LEAST_PLOT_SHARE,
        }
        return [fault for fault, met in floors.items() if not met]


def first_screen(screen):
    return FirstScreen(*screen.page.evaluate(_MEASURE))
