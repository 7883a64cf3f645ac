/** A module of this folder, bundled by scripts/build-node.ts into an expression that gives its default export. */
declare module '*?in-page' {
  const expression: string;
  export default expression;
}
