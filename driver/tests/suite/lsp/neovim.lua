-- An editing session in Neovim's own client, which ends with a non-zero status if a step fails.

local PATIENCE = 120000

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), "gave up waiting for " .. what)
end

local function ask(method, extra)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), extra or {})
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE))
  return assert(reply.result, method .. " gave " .. vim.inspect(reply))
end

local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern) > 0, "no " .. pattern)
end

local function session()
  vim.cmd("edit src/main.cp")
  wait_for("the server", function()
    local client = vim.lsp.get_client_by_id(vim.g.cpc_client)
    return client and client.initialized
  end)

  vim.cmd([[%s/tree\.eval in/tree. in]])
  wait_for("a diagnostic", function()
    return #vim.diagnostic.get(0) == 1
  end)
  go_to([[tree\.\zs in]])
  assert(vim.diagnostic.get(0)[1].col == vim.fn.col("."), "the diagnostic is misplaced")
  local choice = ask("completion")[1]
  assert(choice.label == "eval", vim.inspect(choice))
  vim.lsp.util.apply_text_edits({ choice.textEdit }, vim.fn.bufnr(), "utf-16")
  wait_for("no diagnostic", function()
    return #vim.diagnostic.get(0) == 0
  end)

  go_to("double")
  assert(ask("hover").contents.value:find("double : Int -> Int", 1, true))
  vim.lsp.util.jump_to_location(ask("definition")[1], "utf-16")
  assert(vim.fn.expand("%:t") == "sig.cp" and vim.fn.expand("<cword>") == "double")
  vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "twice" }), "utf-16")

  vim.cmd("buffer main.cp")
  local edits = ask("formatting", { options = { tabSize = 2, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits, vim.fn.bufnr(), "utf-16")
  vim.cmd("wall")
end

local passed, failure = pcall(session)
io.stderr:write(failure or "")
vim.cmd(passed and "qall!" or "cquit")
