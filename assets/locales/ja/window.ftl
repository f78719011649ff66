## The top bar

mode-replay = 再生
menu-file = ファイル
open = 開く…
reload = 再読込み
save-job = ジョブを保存…
save-report = レポートを保存…
save-animation = アニメーションを保存…
save-part = 加工後の形状を書き出す…
save-stock = 次工程用に素材を保存…
saving = 保存しています…
saved = { $file } に保存しました
is-a-lesson = このファイルはレッスンです。上書きすると失われます。別の名前を選んでください。
not-saved-unchecked = ジョブが変更され、検証が終わっていないため、保存していません。
recent = 最近使ったファイル
examples = サンプル
shortcuts = キー操作
shop-mode = 現場モード
cancel = キャンセル
close = 閉じる
close-title = milltwin を終了しますか？
close-warning = まだ保存していない内容があります。終了すると失われます。
close-stay = 作業を続ける
close-anyway = 保存せずに終了
dismiss = メッセージを閉じる

## The gallery

example-bracket = ベアリングブラケット
example-bracket-about = ISO 14649 の加工計画です。立形マシニングセンタで、12 工程を 7 本の工具で加工します。
example-crash = 短すぎる工具
example-crash-about = 深いポケットでホルダがワークに衝突します。衝突する場所と、必要な突出しを確認できます。
example-clamps = クランプと入力ミス
example-clamps-about = 短い G コードです。早送りでワークとクランプに当たる、よくある 2 つのミスを含みます。
example-groove = オーバーハングのある溝
example-groove-about = 垂直の工具は溝の縁に干渉します。工具姿勢を計画すると、干渉なく加工できます。
example-swirl = 同時 5 軸加工
example-swirl-about = テーブルを傾斜・回転させながら、ボールエンドミルで曲がった溝を加工します。

## Loading

loading = 読込み中…
loading-program = プログラムを読み込んでいます…
loading-stock = 素材を作成しています…
loading-motion = 機械の動きを計算しています…
checking = 検証中…
not-checked = 未検証
no-job = ジョブがありません
drop-a-file = プログラムまたはジョブファイルをここにドロップ
cannot-load = このジョブは読み込めません
cannot-load-hint = ファイルを修正すると自動で再読込みします。段取りタブで設定を変えることもできます。
open-a-file = ファイルを開く…
see-examples = サンプルを見る

## The side panel

cycle-time = サイクルタイム { $time }
tab-steps = 工程
tab-findings = 指摘
tab-setup = 段取り
no-findings = すべての動きを検証しました。干渉はありません。
more-findings = ほか { $count } 件…
notes = 仮定と注記

## The read-out

readout-work = 工具先端 { $units }
readout-machine = 機械座標
rapid = 早送り
spindle-off = 主軸停止

## The timeline

timeline = タイムライン
play = 再生開始
pause = 一時停止
restart = 先頭に戻る
previous-move = 前の移動
next-move = 次の移動
previous-step = 前の工程
next-step = 次の工程
previous-finding = 前の指摘
next-finding = 次の指摘
speed = 速度
faster = 速く
slower = 遅く
stop-on-collision = 干渉で停止

## The 3D view

view-3d = 3D ビュー
view = 視点
fit-work = ワークに合わせる
fit-everything = 機械全体
view-corner = 斜め
view-top = 上面
view-front = 正面
view-right = 右側面
view-left = 左側面
view-back = 背面
display = 表示
part-only = ワークのみ
follow-tool = 工具を追う
section = 断面
section-at = 断面の位置
section-flip = 反転
measure = 測定
colour-by = 色分け
colour-plain = なし
colour-step = 工程別
colour-tool = 工具別
colour-deviation = 食い込み・削り残し
colour-needs-target = 食い込みと削り残しを見るには、段取りで目標形状を指定します。
toolpath = 工具経路
path-hidden = 表示しない
path-ahead = 工程の残り
path-whole = すべて
covers = 機械のカバー
covers-hidden = 非表示
covers-see-through = 半透明
covers-solid = 不透明
legend-gouge = 食い込み { $length } 超
legend-within = ±{ $length } 以内
legend-leftover = 削り残し { $length } 超
surface-uncut = 素材のままの面
surface-cut = { $line } 行目で加工
surface-go = この移動へ
measure-title = 測定中
measure-first = ワークまたは治具の上の点をクリックします。
measure-second = 2 点目をクリックします。

## The keys

keys-mouse = ドラッグで回転、右ドラッグまたは 2 本指で移動、ホイールまたはピンチで拡大します。ワークをクリックすると加工した行が分かり、ダブルクリックでその点が中心になります。
keys-play = 再生・一時停止
keys-move = 前・次の移動
keys-step = 前・次の工程
keys-finding = 前・次の指摘
keys-ends = プログラムの先頭・末尾
keys-speed = 遅く・速く
keys-views = 斜め、上面、正面、右、左、背面
keys-fit = ワークに合わせる・機械全体
keys-escape = カードを閉じる・読込みを中止

## The setup form

apply = 適用
revert = 元に戻す
remove = 削除
browse = ファイル…
automatic = 自動で選ぶ
no-machine = 機械なし
setup-machine = 機械と取付け
setup-machine-list = 機械を選ぶ
setup-dog-leg = 早送りは各軸独立（非直線補間型）
setup-support = ワークの支え
support-vice = バイス
support-parallels = 平行台
support-riser = かさ上げ台
support-none = 直置き
setup-origin = テーブル中心からの原点位置
setup-stock = 素材
setup-own-stock = 素材を指定する
setup-stock-from-program = プログラムから読み取るか、仮定します。
shape-box = 直方体
shape-cylinder = 円柱
shape-from = 始点
shape-to = 終点
shape-base = 底面
shape-top = 上面 Z
shape-diameter = 直径
setup-not-applied = 未適用です。判定は変更前の段取りに対するものです。
setup-tools = 工具
add-tool = 工具を追加
setup-library = 工具ライブラリ…
tool-kind = 種類
tool-diameter = 直径
tool-corner = コーナ半径
tool-angle = 角度
tool-neck = 首径
tool-flute = 刃長
tool-stickout = 突出し
tool-holder = ホルダ { $number }
tool-holder-top = 上端の径
tool-holder-length = 長さ
setup-fixtures = 治具
setup-fixture = 治具 { $number }
add-fixture = 治具を追加
setup-offsets = ワーク座標系
setup-offsets-about = 各原点の位置を、素材と同じ座標で指定します。
add-offset = { $code } を追加
setup-checks = 検証と制御装置
setup-pitch = 計算ピッチ
setup-near-miss = ニアミスの距離
setup-tolerance = 食い込みの許容値
setup-target = 目標形状…
setup-block-delete = ブロックスキップ（/）
setup-wear = G41・G42 は摩耗補正のみ
setup-increments = X100 を 0.1 mm と読む

## The file dialog

files-choose = ファイルを選ぶ
files-save-as = 名前を付けて保存
files-open = 開く
files-save = 保存
files-replace = 上書き
files-exists = はすでにあります。上書きしますか？
files-working-folder = 作業フォルダ
files-hidden = 隠しファイルを表示
files-system = システムファイルを表示
files-places = 場所
files-devices = デバイス
files-removable = リムーバブルデバイス
files-home = ホーム
files-desktop = デスクトップ
files-documents = ドキュメント
files-downloads = ダウンロード
files-selected = ファイル：
files-name = 名前：
files-all = すべてのファイル
files-no-name = ファイル名を入力してください
