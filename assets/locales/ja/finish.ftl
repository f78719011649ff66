mode-finish = 仕上げ加工

finish-surface = 曲面
finish-open-surface = 曲面を開く…
finish-example = サンプルのパネル
finish-example-name = フェンダーパネル
finish-opening = 読み込み中…
finish-size = { $size } · 三角形 { $count } 個

finish-guides = ガイド曲線（曲面を横切る順）
finish-new-guide = 追加
finish-undo = 元に戻す
finish-open-guides = 開く…
finish-save-guides = 保存…
finish-guide = ガイド { $number }
finish-remove-guide = ガイド { $number } を削除
finish-points = { $count } 点
finish-gap = 区間 { $number }
finish-cusp = カスプ高さ
finish-stepover = ピッチ

finish-hint-begin = 曲面をクリックしてガイドを描き始めます。領域には 2 本以上必要です。
finish-hint-draw = クリックでガイド { $number } に点を追加します。曲面の外をクリックすると終了します。
finish-hint-move = 点の移動先をクリックしてください。
finish-hint-edit = 点をクリックすると移動、曲面をクリックすると新しいガイドを開始します。

finish-tool = 工具
finish-ball = ボール
finish-bull = ラジアス
finish-feed = 送り速度
finish-rpm = 主軸回転数
finish-path = 工具経路
finish-guided = ガイド間
finish-scan = 走査線
finish-zigzag = 往復
finish-one-way = 一方向

finish-legend = 曲面上のピッチ
finish-range = { $count } パス、間隔 { $least }～{ $most }
finish-dense = 密
finish-sparse = 疎

finish-calculate = 経路を計算
finish-calculating = 計算中…
finish-time = 指令送りでの時間
finish-pieces = 分割パス / グループ
finish-cut = 切削長
finish-air = エアカット長
finish-play = 機械で再生
finish-save-program = プログラムを保存…
finish-is-input = このファイルは曲面またはガイドの入力で、上書きすると失われます。別の名前を指定してください。
finish-changed = 経路の計算後に設定が変わりました。もう一度計算してください。
