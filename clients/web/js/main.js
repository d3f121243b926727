// Starts the parts of the page, and takes the keys that work everywhere.

import { contextPanel, initContext } from "./context.js";
import { diagnosisPanel, initDiagnosis } from "./diagnosis.js";
import { byId } from "./dom.js";
import { initEditor } from "./editor.js";
import { initExamples } from "./examples.js";
import { initFollowing } from "./follow.js";
import { initLabel, labelPanel } from "./label.js";
import { initNetwork } from "./network.js";
import { initPorts } from "./ports.js";
import { initQueries, queriesPanel } from "./queries.js";
import { initReadings } from "./readings.js";
import { initScope } from "./scope.js";
import { initSearch } from "./search.js";
import { initTabs } from "./tabs.js";
import { initTasks, stopAll } from "./task.js";
import { initTheme } from "./theme.js";

function takeKey(event) {
  if (event.key === "Escape") stopAll();
  if (event.key === "/" && !event.target.matches("input:not([type=checkbox]), textarea, select")) {
    event.preventDefault();
    byId("search").focus();
  }
}

addEventListener("keydown", takeKey);
initTheme();
initTasks();
initEditor();
initExamples();
initNetwork();
initSearch();
initScope();
initLabel();
initContext();
initReadings();
initPorts();
initDiagnosis();
initQueries();
initTabs({
  label: labelPanel,
  context: contextPanel,
  diagnosis: diagnosisPanel,
  queries: queriesPanel,
});
initFollowing();
