// Markdown as elements. No HTML is ever parsed: what has no case here is shown as it was typed.

import { Lexer, type MarkedToken, type Token } from "marked";
import { type ComponentChildren, h } from "preact";
import { useMemo } from "preact/hooks";

/** Draws a token in a way of its own, or returns `undefined`. */
export type Extension = (
  token: MarkedToken,
  draw: (tokens: Token[]) => ComponentChildren,
) => ComponentChildren;

export function drawTokens(tokens: Token[], extension?: Extension): ComponentChildren {
  const draw = (inner: Token[]) => drawTokens(inner, extension);
  return (tokens as MarkedToken[]).map((token) => {
    const own = extension?.(token, draw);
    if (own !== undefined) return own;
    switch (token.type) {
      case "space":
        return null;
      case "paragraph":
        return <p>{draw(token.tokens)}</p>;
      case "text":
        return token.tokens ? draw(token.tokens) : token.text;
      case "escape":
        return token.text;
      case "strong":
      case "em":
        return h(token.type, null, draw(token.tokens));
      case "codespan":
        return <code>{token.text}</code>;
      case "br":
        return <br />;
      case "code":
        return <pre tabIndex={0}>{token.text}</pre>;
      case "list": {
        const items = token.items.map((item) => <li>{draw(item.tokens)}</li>);
        return token.ordered ? <ol start={Number(token.start)}>{items}</ol> : <ul>{items}</ul>;
      }
      default:
        return token.raw;
    }
  });
}

const asParagraph: Extension = (token) =>
  ["heading", "blockquote", "hr", "def"].includes(token.type) || (token.type === "html" && token.block) ? (
    <p>{token.raw}</p>
  ) : undefined;

/** A lecturer's question: paragraphs, lists, bold, italics and code. */
export function SimpleText({ text }: { text: string }) {
  const drawn = useMemo(() => {
    try {
      return drawTokens(Lexer.lex(text, { gfm: false }), asParagraph);
    } catch {
      // It is nested too deeply for the stack.
      return <p>{text}</p>;
    }
  }, [text]);
  return <div class="prose">{drawn}</div>;
}
