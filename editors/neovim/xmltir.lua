-- Copy this file to ~/.config/nvim/plugin/.
local client

local function attach(event)
  if not client or vim.lsp.client_is_stopped(client) then
    client = vim.lsp.start_client({ name = "xmltir", cmd = { "xmltir", "lsp" } })
  end
  vim.lsp.buf_attach_client(event.buf, client)
  vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
end

-- Several languages name their files *.mod. One that starts with markup is a module of a DTD.
local function detect_module(event)
  local head = table.concat(vim.api.nvim_buf_get_lines(event.buf, 0, 10, false))
  if head:match("^%s*<[!?]") then
    vim.bo[event.buf].filetype = "dtd"
  end
end

vim.api.nvim_create_autocmd("BufRead", { pattern = "*.mod", callback = detect_module })
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.tir", command = "setlocal filetype=tir commentstring=--\\ %s" })
vim.api.nvim_create_autocmd("FileType", { pattern = { "tir", "xml", "xhtml", "docbk", "dtd" }, callback = attach })
