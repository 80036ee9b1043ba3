import type { SpecialForm } from "../scope.ts";
import { bindingForms } from "./binding.ts";
import { controlForms } from "./control.ts";
import { macroForms } from "./macros.ts";
import { quotingForms } from "./quoting.ts";

/** Every special form, by name. */
export const specialForms: ReadonlyMap<string, SpecialForm> = new Map(
  [...bindingForms, ...controlForms, ...quotingForms, ...macroForms].map((form) => [form.name, form]),
);
