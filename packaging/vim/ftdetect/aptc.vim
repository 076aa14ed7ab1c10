autocmd BufNewFile,BufRead *.aptc setfiletype aptc
