import type { Locator, Page } from "playwright-core";

export const shows = (where: Locator, text: string | RegExp) => where.filter({ hasText: text }).first().waitFor();
export const press = (where: Page | Locator, name: string | RegExp) =>
  where.getByRole("button", { name, exact: true }).click();

/** Opens a tool's form. */
export async function formOf(page: Page, name: string) {
  await page.locator("#tools-tab").click();
  const tool = page.locator("details.tool", { has: page.getByText(name, { exact: true }) });
  await tool.locator("summary").first().click();
  return tool;
}
