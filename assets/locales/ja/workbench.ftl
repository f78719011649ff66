mode-workbench = ワークベンチ

## Files

files-choose-several = ファイルを選択(Ctrl または Shift+クリックで複数)
files-select-all = すべて選択
bench-new = 新規…
bench-open = 機械を開く…
bench-save = 保存
bench-save-as = 別名で保存…
bench-undo = 元に戻す
bench-redo = やり直す
bench-unsaved = 未保存の変更あり
bench-reading = 機械を読み込んでいます…
bench-still-reading = 機械を読み込み中です。少し待ってからやり直してください。
bench-no-machine = 機械が開かれていません。
bench-run = この機械でジョブを実行
bench-run-other = プログラムを実行…
bench-save-and-run = 保存して実行
bench-run-faulty = エラーのある機械では実行できません。先に修正してください。
bench-clash = ファイルが外部で変更されました。こちらにも未保存の変更があります。
bench-clash-unreadable = ファイルが外部で変更され、読み込めません: { $cause }
bench-keep-mine = 表示中の内容を残す
bench-take-theirs = ファイルを読み込む
bench-not-saved = ファイルが外部で変更されているため、保存しませんでした。
bench-confirm = 先にこの機械の変更を保存しますか?
bench-confirm-save = 保存する
bench-confirm-discard = 破棄する

## A new machine

bench-new-title = 新しい機械
bench-new-bundled = 付属の機械から始める
bench-new-own = またはリンク構成から始める
bench-new-code = 新しい機械のリンクコード
bench-new-meshes = 形状データがあれば指定
bench-choose-meshes = メッシュファイルを選ぶ…
bench-mesh-count = { $count ->
        [0] STL、OBJ、VRML
       *[other] { $count } ファイル
    }
bench-begin-shapes = 簡易形状で始める
bench-begin-meshes = このファイルで始める
bench-code-1203 = テーブル移動形
bench-code-0123 = ガントリ形
bench-code-41203 = 付加4軸
bench-code-640213 = トラニオン AC
bench-code-650123 = 傾斜テーブル BC
bench-code-012364 = 主軸頭旋回形
bench-bundled-vmc = 立形マシニングセンタ、3軸
bench-bundled-vmc-a = 回転チャック付き立形マシニングセンタ、4軸
bench-bundled-gantry-router = 板材用ルータ、3軸
bench-bundled-trunnion-ac = トラニオン形テーブル、5軸
bench-bundled-trunnion-bc = 片持ち傾斜テーブル、5軸
bench-bundled-horizontal = 回転テーブル付き横形、4軸
bench-bundled-head-head = 主軸頭旋回の門形、5軸

## Links

bench-link-code = リンクコード
bench-link-code-about = 工作物から主軸までのユニットの並びです。0 はベース、1 2 3 は X Y Z の直進、4 5 6 はその回りの回転です。
bench-link-code-rule = 0、1、2、3 を各1回と、4、5、6 のうち2つまでを使います。
bench-workpiece = 工作物
bench-spindle = 主軸
bench-add-axis = 工作物の下に回転軸 { $axis } を追加
bench-no-unit = ユニットなし
bench-unit-named = ユニット { $name }
bench-stray = リンクの外: { $name }
bench-tab-geometry = 形状
bench-tab-parts = 部品
bench-tab-unit = ユニット
bench-tab-machine = 機械

## A unit

bench-choose-unit = 上のツリーでユニットをクリックしてください。
bench-name = 名前
bench-motion = 軸
bench-fixed = 固定
bench-place = 順序を移動
bench-towards-work = 工作物側へ
bench-towards-tool = 主軸側へ
bench-direction = 方向
bench-reverse = 反転
bench-standard = 標準
bench-standard-about = ベースのこちら側の軸に ISO 841 が定める向き
bench-pivot = 回転中心
bench-unit-middle = ユニット中央
bench-limits = 可動範囲
bench-limit-low = 下限
bench-limit-high = 上限
bench-endless = 無制限
bench-home = 原点
bench-drawn-at = 形状の軸位置
bench-drawn-at-about = 形状データが表す姿勢での、この軸の値
bench-speed = 速度
bench-acceleration = 加速度
bench-reversed-programs = プログラムでは ISO 841 と逆に回す
bench-remove-unit = このユニットを削除

## Parts

bench-filter = 部品を検索
bench-choose-all = すべて
bench-choose-loose = 未割り当て
bench-no-parts = 部品がありません。検索を消すか、形状を追加してください。
bench-mixed = 複数ユニット
bench-cover = カバー
bench-part-named = 部品 { $name }
bench-assign = { $count ->
        [1] { $name } の割り当て先
       *[other] { $count } 個の部品の割り当て先
    }
bench-assign-to = { $name } に割り当て
bench-is-cover = カバーとして扱う(非表示にできます)
bench-hint-assign = 部品をクリックして、一緒に動くユニットを選びます。
bench-hint-file = 部品をクリックして、そのファイルの位置を決めます。

## Geometry

bench-add-meshes = メッシュを追加…
bench-add-box = + 直方体
bench-add-cylinder = + 円柱
bench-remove-shapes = 簡易形状をすべて削除
bench-geometry-about = 主軸方向を Z、回転軸を 0 として、実機のとおりに部品を配置してください。
bench-file-units = 単位
bench-up = 上向きの軸
bench-up-as-machine = 機械と同じ
bench-scale = 倍率
bench-rotate = 回転
bench-shift = 移動
bench-same-for-all = 単位と向きを全ファイルに適用

## The machine

bench-table-centre = テーブル中心
bench-nose = 主軸端
bench-pick = 面を指定
bench-pick-pivot = 回転中心を指定
bench-pick-table = テーブルを指定
bench-pick-nose = 主軸端を指定
bench-pick-pivot-hint = 回転軸が通る円形の平面をクリックしてください。その中心を使います。
bench-pick-table-hint = 工作物を載せる面をクリックしてください。その中心と寸法を使います。
bench-pick-nose-hint = 主軸の端面をクリックしてください。その中心を使います。
bench-pick-keys = Shift+クリックでその点を指定、Esc で中止します。
bench-take-limits = LinuxCNC の INI から範囲を取り込む…
bench-limits-taken = INI ファイルの可動範囲、速度、加速度を取り込みました。
bench-general = 全般
bench-title = 説明
bench-table = テーブル
bench-table-x = X の寸法
bench-table-y = Y の寸法
bench-support = 工作物の支持
bench-chuck = チャックと丸棒
bench-lift = 支持の高さ
bench-max-rpm = 最高回転速度
bench-max-power = 出力
bench-max-mrr = 最大除去率
bench-control = 制御装置
bench-rapids = 早送り
bench-straight = 直線補間形
bench-dog-leg = 各軸独立
bench-max-feed = 最高送り速度
bench-corner = コーナ許容差
bench-tool-change = 工具交換時間
bench-near-miss = 接近警告距離
bench-touching = 干渉チェックしない組
bench-check-again = この組を再びチェックする

## The view and the jog

bench-fit = 全体
bench-show-units = ユニット色
bench-show-axes = 軸の矢印
bench-jog = ジョグ
bench-jog-axis = ジョグ { $axis }
bench-go-home = 原点へ
bench-as-drawn = 形状の姿勢
bench-readout = 主軸端 { $point }、傾き { $tilt }°
bench-readout-about = テーブル中心から見た主軸端の位置

## The check

bench-errors = エラー { $count } 件
bench-warnings = 確認が必要な警告が { $count } 件あります。
bench-postponed = エラーがなくなると干渉をチェックします。
bench-links-right = エラーなし
bench-searching = 可動範囲内の干渉を調べています…
bench-unsearched = 干渉は未チェックです
bench-passes = チェック合格
bench-passes-about = 問題はなく、可動範囲内の干渉も見つかりません。
bench-envelope = 加工範囲
bench-travel = ストローク
bench-daylight = 主軸端の高さ
bench-directions = 工具の向き
bench-only-z = Z 方向のみ
bench-tilt = Z から最大 { $degrees }°
bench-one-plane = 1軸回りのみ
bench-share = 全方向の { $percent }%
mend-relink = リンクを修復
mend-reverse = 向きを反転
mend-usual-direction = 標準の向きにする
mend-centre-pivot = ユニット中央にする
mend-forget = この名前を削除
mend-allow = この組をチェックしない

## Faults, by their case

fault-missing-base = ベースのユニットがありません
fault-missing-base-remedy = ベースを追加するか、ユニットの1つを固定にしてください。
fault-missing-axis = { $a } 方向に動くユニットがありません
fault-missing-axis-remedy = ユニットを追加するか、既存のユニットをこの軸にしてください。
fault-doubled-motion = { $a } の軸が重複しています
fault-doubled-motion-remedy = 一方の軸を変えるか、削除して部品をもう一方に割り当ててください。
fault-bad-link-code = リンクコード「{ $a }」は無効です
fault-bad-link-code-remedy = 0、1、2、3 を各1回と、4、5、6 のうち2つまでを使います。
fault-link-code-mismatch = { $a } 軸についてリンクコードとユニットが一致しません
fault-link-code-mismatch-remedy = 回転軸には、コードの数字とユニットの両方が必要です。
fault-missing-spindle = 主軸を持つユニットがありません
fault-missing-spindle-remedy = 主軸はリンクコードの最後のユニットに付けます。
fault-spindle-not-last = 主軸を持つ { $a } が最後ではありません
fault-spindle-not-last-remedy = このユニットを主軸側へ移すか、最後のユニットに主軸を付けてください。
fault-doubled-spindle = { $a } のそれぞれに主軸があります
fault-doubled-spindle-remedy = 主軸はリンクコードの最後のユニットに付けます。
fault-unknown-part = 「{ $a }」という部品はありません
fault-unknown-part-remedy = その部品を含む形状を追加するか、名前を削除してください。
fault-part-in-two-units = { $a } が複数のユニット({ $b })にあります
fault-part-in-two-units-remedy = ここをクリックして、実際に固定されているユニットを選んでください。
fault-part-in-no-unit = 未割り当ての部品: { $a }
fault-part-in-no-unit-remedy = 白い部品をクリックして、一緒に動くユニットを選んでください。
fault-empty-unit = { $a } に部品がありません
fault-empty-unit-remedy = 部品のないユニットは干渉を検出できません。部品を割り当ててください。
fault-bad-value = 設定 { $a } が範囲外です
fault-bad-value-remedy = 「機械」タブで修正してください。速度と寸法は正の値で、逆転できるのは A、B、C だけです。
fault-no-limits = { $a } 軸に可動範囲がありません
fault-no-limits-remedy = 「無制限」を解除して、両端の値を入力してください。
fault-bad-limits = { $a } 軸の可動範囲が不正です
fault-bad-limits-remedy = 下限と、それより大きい上限を入力してください。
fault-home-outside = { $a } 軸の原点が可動範囲外です
fault-home-outside-remedy = 原点を範囲内にするか、空欄にしてください。
fault-bad-rate = { $a } 軸の速度または加速度が不正です
fault-bad-rate-remedy = 正の値を入力してください。
fault-bad-drawn-at = { $a } 軸の「形状の軸位置」が不正です
fault-bad-drawn-at-remedy = 回転軸では空欄にし、形状を回転させて 0 の姿勢にしてください。
fault-no-direction = { $a } の方向の長さが 0 です
fault-no-direction-remedy = { $b } が増えるときに動く向きを入力してください。
fault-wrong-way-tool = { $a } の動く向きが逆です
fault-wrong-way-tool-remedy = 主軸側のユニットは { $b } の符号と同じ向きに動きます。
fault-wrong-way-work = { $a } の動く向きが逆です
fault-wrong-way-work-remedy = 工作物側のユニットは { $b } の符号と逆向きに動きます。
fault-wrong-way = { $a } の方向が { $b } と直角です
fault-wrong-way-remedy = ユニットの軸を変えるか、形状を回転させてください。
fault-missing-pivot = { $a } 軸に回転中心がありません
fault-missing-pivot-remedy = 軸が通る面を指定するか、軸上の点を入力してください。
fault-pivot-far = { $a } 軸の回転中心が { $b } の外にあります
fault-pivot-far-remedy = 回転中心と形状の単位を確認してください。
fault-table-far = テーブル中心が { $a } の上にありません
fault-table-far-remedy = 「機械」タブでテーブル面を指定するか、リンクを修正してください。
fault-nose-far = 主軸端が { $a } の上にありません
fault-nose-far-remedy = 「機械」タブで主軸の端面を指定するか、リンクを修正してください。
fault-parallel-axes = { $a } が平行、または同一平面上にあります
fault-parallel-axes-remedy = 各軸に別々の方向を与えてください。
fault-left-handed = X、Y、Z が左手系です
fault-left-handed-remedy = 1つの方向を反転するか、2つのユニットの軸を入れ替えてください。
fault-spins-tool = { $a } 軸は工具を自転させるだけです
fault-spins-tool-remedy = { $a } を { $b } より工作物側に置いてください。
fault-self-collision = { $a } が { $b } に干渉します
fault-self-collision-remedy = クリックでその姿勢を表示します。可動範囲を狭めてください。そのままでも、該当する動きは実行時に報告されます。
fault-touching-at-home = 原点で { $a } が { $b } に接しています
fault-touching-at-home-remedy = 実行すると衝突として報告されます。設計どおりでなければ、原点か形状を修正してください。
