## The library

mode-lessons = レッスン
lesson-welcome = 壊れない機械で学びましょう。課題はツインが判定し、進み具合は保存されます。
lesson-open = レッスンファイルを開く…
lesson-start = 始める
lesson-continue = 続きから
lesson-complete = 完了
lesson-size = { $steps } ステップ · 課題 { $tasks } 問
lesson-minutes = 約 { $minutes } 分

## A step

lesson-library = レッスン一覧へ
lesson-reload = レッスンファイルを読み直す
lesson-task = 課題
lesson-back = 戻る
lesson-next = 次へ
lesson-skip = とばす
lesson-finish = 結果を見る
lesson-check = 判定する
lesson-checking = 判定中…
lesson-hint = ヒント
lesson-hint-number = ヒント { $number }
lesson-solution = 解答を見る
lesson-again = やり直す
lesson-answer = 答え
lesson-choose-all = 当てはまるものをすべて選んでください。
lesson-pick = 3D 画面の中でクリックしてください。
lesson-picked = 選んだ部分は青で表示されています。
lesson-place = 現在位置：{ $line } 行目、工程 { $step }
lesson-editor = 編集できる行

## What the twin says of an answer

lesson-right = 正解です
lesson-wrong = もう一度考えてみましょう
lesson-wrong-choice = その答えではありません。
lesson-choices-missing = ここまでは合っていますが、ほかにも当てはまるものがあります。
lesson-wrong-number = その値ではありません。
lesson-not-a-number = 1250 や 0.5 のように、数値だけを入力してください。
lesson-wrong-body = それは別の部分です。
lesson-wrong-place = 再生位置が違います。
lesson-arrived = 指定の位置に着きました。
lesson-not-arrived = まだ指定の位置にない軸：{ $axes }
lesson-safe = 問題は見つかりません。
lesson-same-part = 形状は指定どおりです。
lesson-leftover = 削り残しがあります。
lesson-leftover-here = 削り残し
lesson-overcut = 削りすぎがあります。
lesson-overcut-here = 削りすぎ
lesson-other-stock = 素材が課題のものと違います。
lesson-unknown-tool = この機械に T{ $tool } はありません。
lesson-use = この課題では { $word } を使ってください。
lesson-avoid = この課題では { $word } は使えません。
lesson-too-low = { $label }：加工はできますが、課題の条件より小さい値です。
lesson-too-high = { $label }：加工はできますが、課題の条件より大きい値です。
lesson-time = 加工時間は { $time } です（上限 { $most }）。
lesson-volume = 除去量は { $removed } mm³ です（目標 { $least }～{ $most }）。
lesson-cannot-run = 実行できません：{ $cause }

## The panels beside a step

lesson-jog-position = ワーク座標（mm、度）
lesson-jog-increment = 1 回の移動量
lesson-link-code = リンクコード { $code }
lesson-workpiece = ワーク側
lesson-tool = 工具側
lesson-stands = 固定
lesson-slides = { $axis } 軸（直進）
lesson-turns = { $axis } 軸（回転）
lesson-waypoints = 経由点 { $count } 個
lesson-move-rapid = 早送り
lesson-move-line = 直線
lesson-move-arc = 円弧
lesson-rays = { $axis } 方向のレイ
lesson-surface = 表面
lesson-pitch = ピッチ
lesson-ray-count = レイの総数
lesson-removed = ここまでの除去量
lesson-rays-thinned = レイが多いため、間引いて表示しています。

## The result

lesson-score = { $tasks } 問中 { $passed } 問正解
lesson-tasks = 課題ごとの結果
lesson-passed = 正解済み
lesson-shown = 解答を表示
lesson-not-done = 未解答
lesson-effort = 判定 { $attempts } 回 · ヒント { $hints } 個
lesson-hand-in = 提出用
lesson-learner = 氏名
lesson-export = 結果を書き出す…
lesson-start-over = 最初からやり直す
lesson-start-over-about = このレッスンの結果と学習者の名前を消去します。

## The units of the bundled machines

phrase-link-table = テーブル
phrase-link-saddle = サドル
phrase-link-base = ベース
phrase-link-head = 主軸頭
phrase-link-platter = 回転テーブル
phrase-link-cradle = 傾斜台
phrase-link-bridge = ブリッジ
phrase-link-carriage = キャリッジ
phrase-link-ram = ラム
phrase-link-gantry = ガントリ
phrase-link-column = コラム
phrase-link-fork = フォーク
phrase-link-pallet = パレット
phrase-link-arm = アーム
phrase-link-portal = 門形フレーム
phrase-link-slide = スライド
