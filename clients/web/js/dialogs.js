// The two questions that the page may have to ask.

import { byId } from "./dom.js";

function answerOf(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

export async function confirmLoss(question, verb) {
  byId("confirm-text").textContent = question;
  byId("confirm-yes").textContent = verb;
  return (await answerOf(byId("confirm"))) === "yes";
}

export async function askForToken(why) {
  byId("sign-in-text").textContent =
    `${why} Open the whole address that “atms ui” printed, or give a token from the token file.`;
  byId("token").value = "";
  await answerOf(byId("sign-in"));
  return byId("token").validity.valid ? byId("token").value.trim() : "";
}
