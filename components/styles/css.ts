/** Styles that the HTML report embeds are text, so Node can load them with no bundler. Prettier formats this tag. */
export const css = String.raw;
