// Playing one of the paper's games against the service.
//
// A game has `rules` to read, `players` by number, the `call` that judges a play, and its `board`,
// `path` and `moveName` to show.

import { button, element, fill, joined } from "../shared/dom.js";

const bestMove = (position) => position.winning_move ?? position.strategy_move ?? null;

/** `act` runs each later turn, and gives it a `send` of its own. */
export async function gameView(game, send, act) {
  const options = game.players.map(([value, title]) => element("option", { value }, title));
  const side = element("select", { id: "game-side", "aria-label": "Your side", change: () => turn([]) }, options);
  const status = element("p", { id: "game-status", role: "status" });
  const [path, board] = [element("p", { id: "game-path" }), element("div", { id: "game-board", tabindex: -1 })];
  let [turns, position] = [[], null]; // The play at each of the user's turns so far, and the last one's verdict.

  const turn = (play, earlier = []) => act((send) => advance(play, earlier, send));

  async function advance(play, earlier, send) {
    const human = Number(side.value);
    let judged = (await send(game.call(play))).answer;
    if (judged.to_move !== human && !judged.finished) {
      play = [...play, bestMove(judged) ?? judged.legal_moves[0]];
      judged = (await send(game.call(play))).answer;
    }
    [turns, position] = [[...earlier, play], judged];
    const hadFocus = board.contains(document.activeElement);
    fill(status, verdict(position, human));
    fill(path, "Path: ", joined(game.path(play), " → "));
    fill(board, game.board(play, position.legal_moves, (move) => turn([...play, move], turns)));
    if (hadFocus) board.querySelector("button")?.focus({ preventScroll: true });
  }

  function hint() {
    if (position.finished) return;
    const [move, isProved] = [bestMove(position), position.winning_move !== null];
    if (move === null) return fill(status, position.winner ? "No move wins against the best play." : "The strategy has no move here.");
    fill(status, isProved ? "You win by " : "The strategy plays ", game.moveName(move), ".");
  }

  await advance([], [], send);
  return [
    element("p", { class: "hint" }, game.rules),
    element("div", { class: "buttons" }, side,
      button("Hint", hint, { id: "game-hint" }),
      button("Take back", () => turn(turns.at(-2) ?? [], turns.slice(0, -2)), { id: "game-back" }),
      button("Restart", () => turn([]), { id: "game-restart" })),
    status, path, board,
  ];
}

function verdict({ finished, winner, summary }, human) {
  if (finished) return winner === human ? "You win: the service has no move." : "The service wins: you have no move.";
  if (winner === null) return `Your move. ${summary}`;
  return winner === human ? "Your move. You can force a win." : "Your move. The service can force a win.";
}
