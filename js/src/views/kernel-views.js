/** The views that need a kernel. A page that has none is built without them. */

import { AutoBin } from "./auto-bin.jsx";
import { InCard, InModel } from "./in-model.jsx";
import { Order } from "./levels.jsx";
import { Menus, Saving, Screens } from "./menus.jsx";
import { ModelScreen } from "./model.jsx";
import { Overview } from "./overview.jsx";
import { Checks, Compare, History } from "./review.jsx";
import { Stability } from "./stability.jsx";

/** @typedef {() => import("preact").ComponentChildren} View */

/** @type {Record<string, View>} */
export const KERNEL_VIEWS = {
  ...{ Screens, Saving, Menus, AutoBin, Order, InModel, InCard, Overview, ModelScreen },
  ...{ Checks, Compare, History, Stability },
};
