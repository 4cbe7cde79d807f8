// Every page works without this file. It adds drag and drop, and follows a run's progress.
"use strict";

for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input[type=file]");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

for (const box of document.querySelectorAll("[data-follow]")) {
  const ask = async () => {
    try {
      const answer = await fetch(box.dataset.follow);
      const run = await answer.json();
      if (run.status !== "queued" && run.status !== "running") return location.reload();
      box.querySelector("progress").value = run.progress;
      box.querySelector("[role=status]").textContent = run.step;
    } catch {
      box.querySelector("[role=status]").textContent = "Waiting for the service to come back";
    }
    setTimeout(ask, 1000);
  };
  setTimeout(ask, 1000);
}
