## The parts, and what each did

optimize-feeds = 送り速度
optimize-passes = パスの追加
optimize-air = エアカット
optimize-links = つなぎ動作
optimize-holders = ホルダ分割
optimize-feeds-done = { $count } 行を変更
optimize-passes-done = { $count } パスを追加
optimize-air-done = { $count } か所を削除
optimize-links-done = { $count } か所を低減
optimize-holders-done = 工具交換を { $count } 回追加
optimize-no-change = 変更なし
optimize-saves = { $changes }、{ $time } 短縮
optimize-costs = { $changes }、{ $time } 増加
optimize-finishing-kept = 切削の { $percent }% は仕上げのため、送りを上げていません。
optimize-stretch = { $first }〜{ $last } 行目：T{ $tool } を突き出し { $stickout } の T{ $loaded } で加工（必要 { $needed }）
optimize-stretch-unreached = { $first }〜{ $last } 行目：届く候補なし。T{ $tool } には { $needed } が必要です（{ $stickout } の T{ $loaded } で加工）

## Figures

optimize-cycle-time = サイクルタイム
optimize-feed-time = 切削送りの時間
optimize-peak-rate = 最大除去率
optimize-peak-force = 最大切削力
optimize-before = 変更前
optimize-after = 変更後

## The check

optimize-verified = 再シミュレーション済み：形状は同じで、新しい指摘はありません。
optimize-refused = 結果は検証に通りませんでした
optimize-not-simulated = シミュレーションできない部分があり、負荷が分かりません：{ $cause }
optimize-part-differs = { $at } の付近で形状が変わってしまいます。
optimize-new-finding = 新しい指摘が生じます：{ $finding }。
optimize-new-remark = 新しいプログラムに問題が生じます：{ $remark }。
optimize-load-rose = T{ $tool } の最大負荷が { $percent }% 上がってしまいます。
optimize-objected-part = { $cause }原因は「{ $part }」です。これを外して試してください。
optimize-assumed-setup = 新しい送りは、仮定したワークや工具に基づいています。実機で使う前に両方を指定してください。
optimize-assumed-material = 被削材が未指定のため、ライブラリの先頭の材料で切削力を求めました。
optimize-limit-not-met = 上限を超える切削が残っています。送りを変更できないか、すでに 10 分の 1 まで下げています。
optimize-no-length-offset = プログラムに工具長補正（G43）がないため、追加した工具交換にもありません。交換のたびに制御装置が補正しない場合、新しい工具は誤った高さで加工します。
optimize-subprograms-unchanged = 別ファイルのサブプログラムは変更していません。結果と同じフォルダに置いてください。

## The window

mode-optimize = 最適化
optimize-title = より速く、より安全に
optimize-feeds-about = 軽い切削を、各工具の最大負荷まで速めます。
optimize-passes-about = 深すぎる切り込みを分割します。
optimize-air-about = 何も削らない切削送りを早送りにします。
optimize-links-about = ワークと治具を避ける高さまで下げます。
optimize-holders-about = 区間ごとに、干渉しない最短の突き出しを選びます。
optimize-by-rate = 除去率で
optimize-by-force = 切削力で
optimize-load = 最大負荷に対する割合
optimize-max-boost = 倍率の上限
optimize-max-feed = 送りの上限
optimize-finishing = 仕上げも速める
optimize-max-depth = 切り込みの上限
optimize-clearance = クリアランス
optimize-stickouts = 突き出し
optimize-bad-stickouts = 25, 40, 60 のように長さをカンマで区切ってください。
optimize-needs-setup = 経路を変更するには、段取りでワークと工具を指定してください。
optimize-start = 開始
optimize-empty = 改善する項目を選んで「開始」を押してください。結果は再度シミュレーションされ、元のプログラムは上書きされません。
optimize-stale = この結果の後に設定が変わっています。
optimize-save = 保存…
optimize-play = 結果を再生
optimize-original = 元に戻す
optimize-chart = 除去率
optimize-rapid = 早送り
optimize-more-stretches = ほか { $count } 件
